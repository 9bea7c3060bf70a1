using BioZ.Impedance.Excitation;

namespace BioZ.Impedance.Tests.Excitation;

[Quick]
public class WaveformLimitTests
{
    [Fact]
    public void Where_the_limit_is_flat_every_harmonic_counts_in_full()
    {
        // The fundamental alone is 0.9 of the rms, and would pass.
        var over = Square(101e3, 1.05e-3);

        Assert.Equal(1.05, over.ShareOfLimit, 1e-6);
        Assert.Throws<SafetyRefusalException>(() => PatientCurrentLimit.Require(over.LimitTones));
        Assert.Equal(0.5, Square(3e6, 0.5e-3).ShareOfLimit, 1e-6);
    }

    [Fact]
    public void A_low_square_wave_takes_the_share_of_its_series() =>
        Assert.Equal(SeriesShare([(1, 10e-6)], []), Square(1e3, 10e-6).ShareOfLimit, 1e-6);

    [Theory]
    [InlineData(50, 50, 150)]
    [InlineData(49, 51, 147)]
    [InlineData(333, 999, 2997)]
    [InlineData(101, 303, 7)]
    public void Several_sources_are_never_given_less_than_their_sum_line_by_line(int firstKhz, int secondKhz, int toneKhz)
    {
        var tone = new Tone(1000.0 * toneKhz, 30e-6);
        var truth = SeriesShare([(firstKhz, 200e-6), (secondKhz, 100e-6)], [tone]);

        var share = PatientCurrentLimit.ShareOf(
            [.. Square(1000.0 * firstKhz, 200e-6).LimitTones, .. Square(1000.0 * secondKhz, 100e-6).LimitTones, tone]);

        // Only the tails above 2 MHz are overrated. Of a square wave at 999 kHz that is every harmonic.
        Assert.InRange(share / truth, 1 - 1e-6, secondKhz < 500 ? 1.03 : 1.1);
    }

    [Fact]
    public void Direct_current_is_refused_even_the_one_odd_step_of_a_sequence()
    {
        var sequence = new WaveformSpec(WaveformKind.MaximumLength, 1e-6) { Order = 12, EdgeS = 0 }.Build().Amperes.ToArray();

        Assert.Throws<SafetyRefusalException>(() => new Waveform([.. sequence.Select(value => 1e-6f * Math.Sign(value))]));
        Assert.Throws<SafetyRefusalException>(() => new Waveform([1e-9f, 1e-9f]));
        Assert.Throws<SafetyRefusalException>(() => Square(0, 1e-6));
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.PositiveInfinity)]
    [InlineData(0)]
    public void A_table_that_is_no_current_is_refused(float value) =>
        Assert.Throws<InvalidRequestException>(() => new Waveform([value, -value]));

    private static Waveform Square(double frequencyHz, double currentA) =>
        new WaveformSpec(WaveformKind.Square, currentA) { FrequencyHz = frequencyHz }.Build();

    private static double SeriesShare((int Khz, double RmsA)[] squares, Tone[] tones)
    {
        var lines = new double[1_000_000];
        Array.ForEach(tones, tone => lines[tone.CyclesPerFrame()] += tone.CurrentA);
        foreach (var (khz, rmsA) in squares)
        {
            for (var n = 1; n * khz < lines.Length; n += 2)
            {
                lines[n * khz] += rmsA * Math.Sqrt(8) / (Math.PI * n);
            }
        }

        return Math.Sqrt(lines.Select((currentA, khz) => Math.Pow(currentA / (10e-6 * Math.Clamp(khz, 1, 100)), 2)).Sum());
    }
}
