using BioZ.Dsp.Spectra;

namespace BioZ.Dsp.Tests.Spectra;

[Quick]
public class SpectraTests
{
    [Fact]
    public void Frames_of_a_stream_of_any_length_add_up_to_it_again()
    {
        var random = new Random(1);
        for (var length = 1; length < 150; length++)
        {
            float[] signal = [.. Enumerable.Range(0, length).Select(_ => random.NextSingle())];
            var (fft, output) = (new ShortTimeFft(64, 16), new SampleBacklog());
            var inverse = new OverlapAdd(64, 16, output);

            fft.Push(signal);
            fft.End();
            while (fft.TryRead(out var spectrum))
            {
                inverse.Add(spectrum);
            }

            inverse.End();
            Assert.Equal(signal, output.Take(length).ToArray(), (a, b) => Math.Abs(a - b) < 1e-6);
        }
    }

    [Fact]
    public void A_long_spectrogram_keeps_each_tone_at_its_time_row_and_level_and_shows_a_gap()
    {
        const int RateHz = 4000;
        var spectrogram = new Spectrogram(RateHz, topHz: 1000, maxColumns: 100);

        spectrogram.Push(Tone(125, 1));
        spectrogram.Push([.. Enumerable.Repeat(float.NaN, 10 * RateHz)]);
        spectrogram.Push(Tone(500, 0.1));
        spectrogram.Finish();

        var columns = spectrogram.ToDecibels();
        Assert.InRange(columns.Length, 50, 100);
        Assert.InRange(columns.Length * spectrogram.ColumnStepS, 30, 30 + spectrogram.ColumnStepS);
        Assert.Equal(0, At(5, 125), 0.01);
        Assert.Equal(-20, At(25, 500), 0.01);
        Assert.InRange(At(5, 500), -200, -80);
        Assert.True(float.IsNaN(At(15, 125)));

        float At(double timeS, double hertz) =>
            columns[(int)(timeS / spectrogram.ColumnStepS)][(int)(hertz / spectrogram.RowStepHz)];

        static float[] Tone(double hertz, double size) =>
            [.. Enumerable.Range(0, 10 * RateHz).Select(k => (float)(size * Math.Sin(Math.Tau * hertz * k / RateHz)))];
    }
}
