using System.Numerics;
using System.Text.Json;
using BioZ.Impedance.Excitation;

namespace BioZ.Impedance.Tests.Excitation;

[Quick]
public class WaveformTests
{
    public static TheoryData<WaveformKind> Kinds => [.. Enum.GetValues<WaveformKind>()];

    [Theory]
    [InlineData(0)]
    [InlineData(18)]
    [InlineData(22.5)]
    [InlineData(30)]
    [InlineData(42)]
    public void A_shortened_square_has_the_harmonics_of_its_formula(double degrees)
    {
        var wave = new WaveformSpec(WaveformKind.ShortenedSquare, 1e-4) { FrequencyHz = 7e3, ShortenedDeg = degrees }.Build();

        foreach (var n in Enumerable.Range(1, 200).Append(10_001))
        {
            var expected = n % 2 * 4 / Math.PI * double.CosPi(n * degrees / 180) / n;
            Assert.Equal(0, (SineAmplitude(wave, n * 7e3) / wave.PeakA - expected).Magnitude, 1e-9);
            Assert.Equal(0, wave.LineAt((n * 7e3) + 1e3).CurrentA);
        }

        Assert.Equal(Math.Sqrt(90 / (90 - degrees)), wave.CrestFactor, 1e-9);
    }

    [Fact]
    public void Distortion_matches_the_worked_values_and_is_nearly_least_at_22_and_a_half_degrees()
    {
        static double Thd(double degrees) =>
            new WaveformSpec(WaveformKind.ShortenedSquare, 1e-6) { FrequencyHz = 1e3, ShortenedDeg = degrees }.Build().Thd;

        Assert.Equal(0.483, new WaveformSpec(WaveformKind.Square, 1e-4).Build().Thd, 3);
        Assert.Equal(0.290, Thd(22.5), 3);
        Assert.InRange(Thd(22.5) - Enumerable.Range(30, 30).Min(half => Thd(half / 2.0)), 0, 0.001);
    }

    [Theory]
    [InlineData(1, -1, 1)]
    [InlineData(1, 1, 1)]
    [InlineData(2, -1, 1)]
    public void A_sum_has_the_sum_of_its_waves_harmonics(double at18, double at30, double at42)
    {
        var wave = new WaveformSpec(WaveformKind.ShortenedSum, 1e-4) { Weights = new(at18, at30, at42) }.Build();
        double Formula(int n) =>
            ((at18 * double.CosPi(n * 0.1)) + (at30 * double.CosPi(n / 6.0)) + (at42 * double.CosPi(n * 42 / 180.0))) / n;

        Assert.All(Enumerable.Range(0, 100).Select(half => (2 * half) + 1), n => Assert.Equal(
            0, (SineAmplitude(wave, n * 49e3) / SineAmplitude(wave, 49e3) - Formula(n) / Formula(1)).Magnitude, 1e-6));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(8)]
    public void A_stepped_sine_has_its_levels_and_only_harmonics_4mi_plus_or_minus_1(int m)
    {
        var wave = new WaveformSpec(WaveformKind.SteppedSine, 1e-4) { FrequencyHz = 3e3, Levels = m }.Build();

        Assert.All(Enumerable.Range(1, m), q => Assert.Equal(
            Math.Sin(Math.PI * ((2 * q) - 1) / (4 * m)), wave.Amperes.Span[q - 1] / (Math.Sqrt(2) * 1e-4), 1e-6));
        Assert.All(Enumerable.Range(2, 200), n => Assert.Equal(
            (n + 1) % (4 * m) is 0 or 2 ? 1.0 / n : 0, wave.LineAt(n * 3e3).CurrentA / wave.LineAt(3e3).CurrentA, 1e-6));
    }

    [Fact]
    public void A_sequence_of_any_order_is_flat_under_the_sinc_and_has_two_nearly_equal_levels()
    {
        for (var order = 3; order <= 12; order++)
        {
            var wave = new WaveformSpec(WaveformKind.MaximumLength, 1e-5) { Order = order, EdgeS = 0 }.Build();
            var length = (1 << order) - 1;

            Assert.Equal(length, wave.Amperes.Length);
            Assert.Equal(Math.Sqrt((length + 1.0) / (length - 1)), wave.CrestFactor, 1e-6);
            Assert.All(Enumerable.Range(1, 2 * length), n => Assert.Equal(
                1e-5 * Math.Sqrt(2.0 / (length - 1)) * Math.Abs(double.SinPi((double)n / length)) * length / (Math.PI * n),
                wave.LineAt(1000.0 * n).CurrentA, 1e-11));
        }
    }

    [Theory]
    [InlineData(WaveformKind.SineChirp, null, 1.414)]
    [InlineData(WaveformKind.SquareChirp, 0.0, 1.0)]
    public void A_chirp_has_its_carriers_crest_factor_and_its_power_in_its_span(WaveformKind kind, double? edgeS, double peak)
    {
        var wave = new WaveformSpec(kind, 1e-4) { FrequencyHz = 20e3, EndHz = 300e3, EdgeS = edgeS }.Build();
        var inSpan = Enumerable.Range(20, 281).Sum(n => Math.Pow(wave.LineAt(1000.0 * n).CurrentA / 1e-4, 2));

        Assert.Equal(peak, wave.CrestFactor, 0.02);
        Assert.InRange(inSpan, edgeS is null ? 0.97 : 8 / (Math.PI * Math.PI) * 0.97, 1);
    }

    [Fact]
    public void A_chirp_spends_most_of_its_share_of_the_limit_within_its_span()
    {
        var wave = WaveformSpec.Usual(WaveformKind.SineChirp).Build();
        var below = wave.LimitTones.Where(tone => tone.FrequencyHz < wave.Spec!.FrequencyHz);

        Assert.InRange(Math.Pow(PatientCurrentLimit.ShareOf(below) / wave.ShareOfLimit, 2), 0, 0.4);
    }

    [Fact]
    public void The_lines_of_any_table_are_the_Fourier_integrals_of_its_steps()
    {
        var random = new Random(1);
        var table = WaveformTable.Of([.. Enumerable.Range(0, 37).Select(_ => random.NextDouble())], 1e-5);
        var wave = new Waveform(table);

        foreach (var n in (int[])[1, 2, 18, 19, 36, 37, 38, 100, 5000])
        {
            Complex Antiderivative(int step) => Complex.Exp(new(0, -Math.Tau * n * step / 37)) / new Complex(0, -Math.Tau * n);
            var integral = table.Select((value, step) => value * (Antiderivative(step + 1) - Antiderivative(step)))
                .Aggregate(Complex.Add);
            Assert.Equal(0, (Phasor(wave.LineAt(1000.0 * n)) - Math.Sqrt(2) * integral).Magnitude, 1e-16);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Each_kind_has_its_current_no_direct_current_and_survives_JSON(WaveformKind kind)
    {
        var spec = WaveformSpec.Usual(kind);
        var wave = spec.Build();

        Assert.Equal(0, wave.Amperes.ToArray().Sum(value => (double)value));
        Assert.Equal(1, wave.RmsA / spec.CurrentA, 1e-6);
        Assert.InRange(wave.ShareOfLimit, 0.79, 0.8);
        Assert.Equal(spec, JsonSerializer.Deserialize<WaveformSpec>(JsonSerializer.Serialize(spec)));
    }

    [Theory]
    [InlineData("""{"kind":"square","currentA":0}""", "needs a current")]
    [InlineData("""{"kind":"square","currentA":1e-5,"order":8}""", "A square wave has no order")]
    [InlineData("""{"kind":"square","currentA":1e-5,"frequencyHz":1500}""", "whole number of kilohertz")]
    [InlineData("""{"kind":"square","currentA":1e-5,"frequencyHz":1e9}""", "Use 32.768 MHz or less")]
    [InlineData("""{"kind":"sineChirp","currentA":1e-5,"frequencyHz":3e5}""", "end above its start")]
    [InlineData("""{"kind":"squareChirp","currentA":1e-5,"edgeS":-1}""", "An edge takes")]
    [InlineData("""{"kind":"maximumLength","currentA":1e-5,"order":40}""", "from 3 to 12")]
    [InlineData("""{"kind":"shortenedSquare","currentA":1e-5,"shortenedDeg":90}""", "0 to 89.5")]
    [InlineData("""{"kind":"shortenedSum","currentA":1e-5,"weights":{"at18":0,"at30":0,"at42":0}}""", "The weights")]
    [InlineData("""{"kind":"steppedSine","currentA":1e-5,"levels":0}""", "1 to 64 levels")]
    [InlineData("""{"kind":99,"currentA":1e-5}""", "must be one of")]
    public void A_description_that_makes_no_sense_is_refused_with_the_reason(string json, string reason) => Assert.Contains(
        reason,
        Assert.Throws<InvalidRequestException>(JsonSerializer.Deserialize<WaveformSpec>(json, JsonSerializerOptions.Web)!.Build)
            .Message);

    private static Complex Phasor(Tone tone) =>
        Complex.FromPolarCoordinates(tone.CurrentA, double.DegreesToRadians(tone.PhaseDeg));

    private static Complex SineAmplitude(Waveform wave, double frequencyHz) =>
        Math.Sqrt(2) * Complex.ImaginaryOne * Phasor(wave.LineAt(frequencyHz));
}
