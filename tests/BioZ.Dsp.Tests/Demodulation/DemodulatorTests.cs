using System.Numerics;
using BioZ.Dsp.Demodulation;

namespace BioZ.Dsp.Tests.Demodulation;

[Quick]
public class DemodulatorTests
{
    private const double Amplitude = 1e8;

    [Theory]
    [InlineData(new[] { 0.0, 1 }, new[] { 0.0, 1 }, 23.4, 0.05, 4.07)]
    [InlineData(new[] { 18.0, 1 }, new[] { 30.0, 1 }, 2.44, 0.005, 1.02)]
    [InlineData(new[] { 18.0, 1, 30, 1, 42, 1 }, new[] { 18.0, 2, 30, -1, 42, 1 }, 1.11, 0.005, 0.26)]
    public void Worst_error_of_switching_over_all_phases_is_the_published_one(
        double[] excitation, double[] reference, double percent, double rounding, double degrees)
    {
        const int Samples = 72_000;
        var (wave, demodulator) = (Sum(excitation), new SwitchingDemodulator(Samples, 1, Sum(reference)));
        int[] period = [.. Enumerable.Range(0, Samples).Select(k =>
            (int)(Amplitude * wave.MeanOver(((k - 0.5) / Samples) + 0.25, ((k + 0.5) / Samples) + 0.25)))];

        var ratios = Enumerable.Range(0, 360).Select(step => step * Samples / 360).Select(lead =>
            demodulator.Demodulate([.. period[lead..], .. period[..lead]])
            / Complex.FromPolarCoordinates(Amplitude * wave.Harmonic(1), Math.Tau * lead / Samples)).ToList();

        Assert.Equal(percent, 100 * ratios.Max(ratio => Math.Abs(ratio.Magnitude - 1)), rounding);
        Assert.Equal(degrees, ratios.Max(ratio => Math.Abs(double.RadiansToDegrees(ratio.Phase))), 0.005);
    }

    [Theory]
    [InlineData(2000, 500, 2000)]
    [InlineData(2000, 10, 40)]
    [InlineData(100, 75, 100)]
    [InlineData(100, 999, 4)]
    public void Quarter_periods_give_the_phasor_and_the_offset(int samples, int cycles, int used)
    {
        var sampler = new QuarterPeriodSampler(samples, cycles);

        var (phasor, offset) = sampler.Demodulate(Sine(samples, cycles, 2.2, offset: -3e7));

        Assert.Equal(0, (phasor - Complex.FromPolarCoordinates(Amplitude, 2.2)).Magnitude, 1.0);
        Assert.Equal(-3e7, offset, 1.0);
        Assert.Equal(used, sampler.SamplesUsed);
    }

    [Theory]
    [InlineData(2000, 49)]
    [InlineData(2000, 400)]
    [InlineData(100, 999)]
    [InlineData(37, 5)]
    public void Switching_is_exact_for_a_sine_on_an_offset(int samples, int cycles) =>
        Assert.All([ShortenedSquare.Square, new(30), Sum([18, 2, 30, -1, 42, 1])], reference => Assert.Equal(
            0,
            (new SwitchingDemodulator(samples, cycles, reference).Demodulate(Sine(samples, cycles, -0.7, offset: 5e7))
                - Complex.FromPolarCoordinates(Amplitude, -0.7)).Magnitude,
            1.0));

    [Fact]
    public void Tones_that_the_samples_cannot_show_are_refused()
    {
        Assert.Throws<ArgumentException>(() => new QuarterPeriodSampler(2000, 8));
        Assert.Throws<ArgumentException>(() => new SwitchingDemodulator(100, 50, ShortenedSquare.Square));
        Assert.Throws<ArgumentException>(() => new SwitchingDemodulator(100, 1, Sum([30, 1, 30, -1])));
        Assert.Throws<ArgumentOutOfRangeException>(() => new ShortenedSquare(90));
    }

    [Theory]
    [InlineData(18, 5)]
    [InlineData(30, 3)]
    public void Shortening_removes_a_harmonic_and_leaves_the_others_as_the_formula_says(double degrees, int removed)
    {
        var wave = new ShortenedSquare(degrees);
        double BySum(int n) =>
            Enumerable.Range(0, 3600).Select(k => (k + 0.5) / 3600)
                .Average(turns => 2 * wave.At(turns) * double.SinPi(2 * n * turns));

        Assert.Equal(0, BySum(removed), 1e-9);
        Assert.All(Enumerable.Range(1, 13), n => Assert.Equal(BySum(n), wave.Harmonic(n), 1e-5));
    }

    [Fact]
    public void Levels_are_the_published_ones()
    {
        Assert.Equal(
            [0, 1, 1, 1, 1, 0, 0, -1, -1, -1, -1, 0],
            Enumerable.Range(0, 12).Select(step => new ShortenedSquare(30).At((step + 0.5) / 12) + 0.0));
        Assert.Equal(2, Sum([18, 2, 30, -1, 42, 1]).Peak);
    }

    [Fact]
    public void Jitter_of_250_fs_allows_96_decibels_at_10_MHz() => Assert.Equal(96.1, JitterLimit.SnrDb(10e6, 250e-15), 0.05);

    private static ShortenedSquare Sum(double[] parts) => ShortenedSquare.Sum(parts.Chunk(2).Select(part => (part[0], part[1])));

    private static int[] Sine(int samples, int cycles, double radians, double offset) => [.. Enumerable.Range(0, samples)
        .Select(k => (int)Math.Round(offset + (Amplitude * Math.Cos((Math.Tau * cycles * k / samples) + radians))))];
}
