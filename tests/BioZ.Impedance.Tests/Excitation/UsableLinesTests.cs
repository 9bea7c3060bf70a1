using System.Numerics;
using BioZ.Impedance.Excitation;

namespace BioZ.Impedance.Tests.Excitation;

public class UsableLinesTests
{
    private static readonly ToneBand Fast = new(2000, 1e3, 1e6), Undersampled = new(100, 1e3, 1e6);

    [Theory]
    [InlineData(WaveformKind.SineChirp, 100)]
    [InlineData(WaveformKind.SquareChirp, 100)]
    [InlineData(WaveformKind.MaximumLength, 100)]
    [InlineData(WaveformKind.Square, 5)]
    [InlineData(WaveformKind.ShortenedSquare, 3)]
    [InlineData(WaveformKind.ShortenedSum, 1)]
    [InlineData(WaveformKind.SteppedSine, 1)]
    public void Sampled_through_a_low_pass_every_usable_line_reads_true(WaveformKind kind, int leastLines)
    {
        var (wave, samples) = (WaveformSpec.Usual(kind).Build(), Fast.SamplesPerFrame);
        var lines = UsableLines.Of(wave, Fast);
        var volts = SampleThroughLowPass(wave.Amperes.ToArray(), samples, cornerHz: 160e3);

        TestContext.Current.TestOutputHelper!.WriteLine($"{wave.Spec}: {lines.Count} lines, crest {wave.CrestFactor:0.00}");
        Assert.InRange(lines.Count, leastLines, UsableLines.Max);
        Assert.All(lines, line =>
        {
            var read = volts.Select((value, k) => value * Complex.Exp(new(0, -Math.Tau * line.CyclesPerFrame() * k / samples)))
                .Aggregate(Complex.Add) * Math.Sqrt(2) / samples;
            var expected = Complex.FromPolarCoordinates(line.CurrentA, double.DegreesToRadians(line.PhaseDeg))
                / new Complex(1, line.FrequencyHz / 160e3);
            Assert.InRange((read / expected - 1).Magnitude, 0, UsableLines.MaxAliasing);
        });
    }

    [Fact]
    public void A_sequence_with_sharp_edges_loses_its_lines_to_aliases() => Assert.Contains(
        "Give the edges some time",
        Assert.Throws<InvalidRequestException>(() =>
            UsableLines.Of(new WaveformSpec(WaveformKind.MaximumLength, 1e-5) { EdgeS = 0, Order = 11 }.Build(), Fast)).Message);

    [Fact]
    public void A_square_wave_whose_harmonics_fold_onto_it_is_refused_with_a_frequency_that_works() => Assert.EndsWith(
        "Try 51 kHz.",
        Assert.Throws<InvalidRequestException>(
            () => UsableLines.Of(new WaveformSpec(WaveformKind.Square, 1e-4) { FrequencyHz = 50e3 }.Build(), Fast)).Message);

    [Fact]
    public void A_chirp_wider_than_half_the_sample_rate_folds_onto_itself() => Assert.Contains(
        "crosses no multiple of 50 kHz",
        Assert.Throws<InvalidRequestException>(
            () => UsableLines.Of(WaveformSpec.Usual(WaveformKind.SineChirp).Build(), Undersampled)).Message);

    [Fact]
    public void Another_sites_tone_and_a_line_in_its_bin_spoil_each_other()
    {
        var chirp = WaveformSpec.Usual(WaveformKind.SineChirp).Build();
        Tone inside = new(50e3, 1e-4), outside = new(900e3, 1e-4);

        Assert.Equal([50e3], UsableLines.Of(chirp, Fast).Except(UsableLines.Of(chirp, Fast, [inside, outside]))
            .Select(line => line.FrequencyHz));
        Assert.True(UsableLines.Spoils(chirp, Fast, inside));
        Assert.False(UsableLines.Spoils(chirp, Fast, outside));
    }

    [Fact]
    public void A_very_wide_chirp_keeps_its_span_and_its_low_lines_when_thinned()
    {
        var wide = new WaveformSpec(WaveformKind.SineChirp, 1e-4) { FrequencyHz = 5e3, EndHz = 700e3 }.Build();
        var khz = UsableLines.Of(wide, Fast).Select(line => line.CyclesPerFrame()).ToList();

        Assert.InRange(khz.Count, 240, UsableLines.Max);
        Assert.Equal(Enumerable.Range(5, 50), khz.Take(50));
        Assert.InRange(khz[^1], 690, 700);
    }

    // The exact response of an RC circuit to the steps, in time, with no spectrum involved. The second frame is steady.
    private static double[] SampleThroughLowPass(float[] table, int samples, double cornerHz)
    {
        var (volts, state, now, step) = (new double[samples], 0.0, 0.0, 0);
        void Advance(double until)
        {
            var target = table[step % table.Length];
            (state, now) = (target + ((state - target) * Math.Exp(-Math.Tau * cornerHz / 1000 * (until - now))), until);
        }

        for (var sample = 0; sample < 2 * samples; sample++)
        {
            for (; (step + 1.0) / table.Length <= (double)sample / samples; step++)
            {
                Advance((step + 1.0) / table.Length);
            }

            Advance((double)sample / samples);
            volts[sample % samples] = state;
        }

        return volts;
    }
}
