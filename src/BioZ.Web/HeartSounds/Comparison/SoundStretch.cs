using BioZ.Analysis.Figures;
using BioZ.Dsp.Spectra;
using BioZ.Formats.Wav;

namespace BioZ.Web.HeartSounds.Comparison;

/// <summary>A stretch of one version of a sound, reduced to what a screen can show.</summary>
/// <param name="Wave">Seconds, and shares of full scale.</param>
internal sealed record SoundStretch(List<(double X, double Y)> Wave, float[][] ColumnsDb, double ColumnStepS, double RowStepHz)
{
    public const double TopHz = 1000;
    private const int Bins = 2500;

    public static SoundStretch Read(string path, double fromS, double toS)
    {
        using var wav = WavReader.Open(path);
        var first = Math.Min((long)(fromS * wav.SampleRateHz), wav.FrameCount - 1);
        var end = Math.Clamp((long)Math.Ceiling(toS * wav.SampleRateHz), first + 1, wav.FrameCount);
        var buffer = new float[((end - first) / Bins) + 1];
        var spectrogram = new Spectrogram(wav.SampleRateHz, TopHz, maxColumns: 2000);
        List<(double X, double Y)> wave = [];
        wav.Seek(first);
        for (var frame = first; frame < end; frame += buffer.Length)
        {
            var samples = buffer[..wav.Read(buffer)];
            spectrogram.Push(samples);
            var bin = default(PlotBin);
            for (var at = 0; at < samples.Length; at++)
            {
                bin.Add((double)(frame + at) / wav.SampleRateHz, samples[at]);
            }

            bin.AppendTo(wave);
        }

        spectrogram.Finish();
        return new SoundStretch(wave, spectrogram.ToDecibels(), spectrogram.ColumnStepS, spectrogram.RowStepHz);
    }
}
