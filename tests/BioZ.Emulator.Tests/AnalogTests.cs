using System.Numerics;
using BioZ.Emulator.Analog;
using BioZ.Emulator.Control;
using BioZ.Emulator.Loads;

namespace BioZ.Emulator.Tests;

[Quick]
public class AnalogTests
{
    [Theory]
    [InlineData(1e3, 0.9955, 4.83)]
    [InlineData(100e3, 0.8479, -55.55)]
    [InlineData(999e3, 0.1565, 43.45)]
    public void Nominal_front_end_matches_the_original_instrument(double hertz, double gain, double degrees)
    {
        var response = new FrontEnd(1, [1], partTolerance: 0).Response(hertz, 1);

        Assert.Equal(gain, response.Magnitude, 1e-4);
        Assert.Equal(degrees, double.RadiansToDegrees(response.Phase), 0.01);
    }

    [Fact]
    public void Analog_errors_follow_the_serial_number()
    {
        static Complex Response(int serial) => new FrontEnd(serial, [1]).Response(100e3, 1);

        Assert.Equal(Response(7), Response(7));
        Assert.True((Response(7) - Response(8)).Magnitude > 1e-3);
    }

    [Theory]
    [InlineData(2000)]
    [InlineData(100)]
    [InlineData(37)]
    [InlineData(1)]
    public void Synthesis_is_the_sum_of_cosines_at_any_frame_length(int length)
    {
        double[] hertz = [1e3, 43e3, 113e3, 999e3];
        Complex[] phasors = [new(3, -1), new(0, 2), new(-5, 0.5), new(1, 1)];
        var table = new ToneTable(hertz, length);
        var samples = new float[table.PaddedLength];

        table.Synthesize(phasors, samples);

        for (var k = 0; k < length; k++)
        {
            var expected =
                hertz.Zip(phasors, (f, z) => z.Magnitude * Math.Cos((Math.Tau * f * k / (length * 1000.0)) + z.Phase)).Sum();
            Assert.Equal(expected, samples[k], 1e-5);
        }
    }

    [Fact]
    public void Noise_dithers_so_that_a_fraction_of_a_code_shows_in_the_mean()
    {
        var codes = new int[2001];
        var all = Enumerable.Range(0, 100).SelectMany(frame =>
        {
            Assert.False(Converter.Convert(new float[codes.Length], 0.3f, 18, Tolerances.Mix(1, frame), codes));
            return codes.ToArray();
        }).ToList();

        Assert.Equal(0.3, all.Average(), 0.03);
        Assert.Equal(Math.Sqrt(4 + (1 / 12.0)), Math.Sqrt(all.Average(code => Math.Pow(code - 0.3, 2))), 0.03);
    }

    [Theory]
    [InlineData(0, 1e9, 131071)]
    [InlineData(2000, -1e12, -131072)]
    public void Converter_clips_at_its_rails(int at, float level, int rail)
    {
        var (signal, codes) = (new float[2001], new int[2001]);
        signal[at] = level;

        Assert.True(Converter.Convert(signal, 0, 18, 0, codes));
        Assert.Equal(rail, codes[at]);
    }

    [Theory]
    [InlineData(true, 1e3, 10e-6)]
    [InlineData(true, 100e3, 1e-3)]
    [InlineData(true, 50e3, 300e-6, 51e3, 300e-6)]
    [InlineData(false, 1e3, 10.001e-6)]
    [InlineData(false, 1e3, 8e-6, 10e3, 80e-6)]
    [InlineData(false, 50e3, 300e-6, 50e3, 300e-6)]
    [InlineData(false, 500e3, 1.1e-3)]
    [InlineData(false, 0.0, 1e-9)]
    [InlineData(false, 50e3, double.NaN)]
    public void Limiter_keeps_the_patient_current_limit(bool allowed, params double[] tones) =>
        Assert.Equal(allowed, CurrentLimiter.Allows(tones.Chunk(2).Select(tone => new VirtualTone(tone[0], tone[1], 0))));

    [Fact]
    public void Recorded_modulation_spans_its_depth_holds_over_holes_and_repeats()
    {
        var play = Modulations.Recorded([10, 30, float.NaN, 20], rateHz: 2, depth: 0.1);

        Assert.Equal([-0.05, 0, 0.05, 0.05, 0, -0.05], new[] { 0, 0.25, 0.5, 1, 1.5, 2 }.Select(s => Math.Round(play(0, s), 9)));
        Assert.Throws<InvalidDataException>(() => Modulations.Recorded([5, 5, float.NaN], 2, 0.1));
    }

    [Fact]
    public void Tissue_breathes_15_and_beats_72_times_a_minute()
    {
        var minute = Enumerable.Range(0, 3000).Select(k => VirtualLoad.Tissue(0).Modulation!(1.8e9 + (k / 50.0), 0)).ToList();
        double Amplitude(int perMinute) => minute
            .Select((value, k) =>
                value * Complex.FromPolarCoordinates(2.0 / minute.Count, Math.Tau * perMinute * k / minute.Count))
            .Aggregate(Complex.Add).Magnitude;

        Assert.Equal([15, 72], Enumerable.Range(1, 120).OrderByDescending(Amplitude).Take(2));
        Assert.InRange(minute.Max() - minute.Min(), 0.01, 0.02);
    }
}
