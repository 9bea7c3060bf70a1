using BioZ.Dsp.Resampling;

namespace BioZ.Dsp.Tests.Resampling;

[Quick]
public class ResamplerTests
{
    [Theory]
    [InlineData(44_100, 4000)]
    [InlineData(192_000, 2000)]
    [InlineData(1000, 4000)]
    [InlineData(4000, 44_100)]
    [InlineData(2000, 2000)]
    [InlineData(1234.5, 1000)]
    public void A_tone_at_the_passband_edge_keeps_its_size_and_time(double fromHz, double toHz)
    {
        var toneHz = 0.45 * Math.Min(fromHz, toHz);

        var output = Run(new Resampler(fromHz, toHz), Tone(toneHz, fromHz), blockSize: 1000);

        Assert.Equal(Math.Ceiling((int)fromHz * toHz / fromHz), output.Length);
        var errors = output.Zip(Tone(toneHz, toHz), (a, b) => Math.Abs(a - b)).ToArray();
        Assert.InRange(Middle(errors).Max(), 0, 1e-4);
    }

    [Theory]
    [InlineData(44_100, 4000, 2001)]
    [InlineData(44_100, 4000, 3950)]
    [InlineData(48_000, 1000, 20_030)]
    public void A_tone_beyond_the_new_band_is_90_dB_down(double fromHz, double toHz, double toneHz)
    {
        var output = Run(new Resampler(fromHz, toHz), Tone(toneHz, fromHz), blockSize: 4096);

        Assert.InRange(Middle(output).Max(Math.Abs), 0, Math.Pow(10, -90 / 20.0));
    }

    [Fact]
    public void Block_size_and_earlier_streams_change_nothing()
    {
        var (resampler, input) = (new Resampler(11_025, 4000), Tone(300, 11_025));

        Assert.Equal(Run(resampler, input, input.Length), Run(resampler, input, blockSize: 1));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5000)]
    public void An_offset_makes_no_step_at_either_end(int length)
    {
        var output = Run(new Resampler(8000, 3000), [.. Enumerable.Repeat(5f, length)], blockSize: 77);

        Assert.NotEmpty(output);
        Assert.All(output, value => Assert.Equal(5, value, 1e-5));
    }

    private static float[] Tone(double toneHz, double rateHz) =>
        [.. Enumerable.Range(0, (int)rateHz).Select(k => (float)Math.Sin((Math.Tau * toneHz * k / rateHz) + 1))];

    private static float[] Middle(float[] values) => values[(values.Length / 10)..^(values.Length / 10)];

    private static float[] Run(Resampler resampler, float[] input, int blockSize) =>
        [.. input.Chunk(blockSize).SelectMany(block => resampler.Push(block).ToArray()), .. resampler.Flush()];
}
