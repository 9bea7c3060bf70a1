using BioZ.Dsp.Spectra;
using BioZ.Formats.Wav;

namespace BioZ.Web.HeartSounds.Comparison;

/// <summary>A stretch of one version of a sound, reduced to what a screen can show.</summary>
/// <param name="Levels">The lowest and the highest sample of each bin in turn, so that no peak is lost.</param>
internal sealed record SoundStretch(double[] TimesS, double[] Levels, float[][] ColumnsDb, double ColumnStepS, double RowStepHz)
{
    public const double TopHz = 1000;
    private const int Bins = 2500;

    public static SoundStretch Read(string path, double fromS, double toS)
    {
        using var wav = WavReader.Open(path);
        var first = Math.Min((long)(fromS * wav.SampleRateHz), wav.FrameCount - 1);
        var end = Math.Clamp((long)Math.Ceiling(toS * wav.SampleRateHz), first + 1, wav.FrameCount);
        var bin = new float[((end - first) / Bins) + 1];
        var spectrogram = new Spectrogram(wav.SampleRateHz, TopHz, maxColumns: 2000);
        List<double> timesS = [], levels = [];
        wav.Seek(first);
        for (var frame = first; frame < end; frame += bin.Length)
        {
            var samples = bin[..wav.Read(bin)];
            spectrogram.Push(samples);
            var timeS = Math.Round((frame + ((samples.Length - 1) / 2.0)) / wav.SampleRateHz, 5);
            timesS.AddRange(timeS, timeS);
            levels.AddRange(Math.Round(samples.Min(), 5), Math.Round(samples.Max(), 5));
        }

        spectrogram.Finish();
        return new SoundStretch(
            [.. timesS], [.. levels], spectrogram.ToDecibels(), spectrogram.ColumnStepS, spectrogram.RowStepHz);
    }
}
