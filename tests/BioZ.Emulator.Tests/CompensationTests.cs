using System.Numerics;
using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Tests;

public class CompensationTests
{
    private const double Hertz = 47e3, Depth = 0.0999e-2;

    [Theory]
    [InlineData(100, 0.064, 0.001, 6)]
    [InlineData(1000, 1.024, 0.004, 8)]
    public async Task Compensation_gains_bits_on_the_fixtures_modulation_and_keeps_its_depth(
        int ohms, double wideV, double narrowV, double bits)
    {
        await using var bench = await Bench.StartAsync();
        await bench.SwitchOnAsync($"SIM:TEMP 30;:SOUR:TONE {Hertz},420e-6,0;:ROUT:FIXT {ohms};FIXT:MOD 1000");
        var carrier = await bench.MeanVoltsAsync(Hertz);

        var plain = await ResolveAsync(bench, wideV, 0);
        await bench.SetAsync(FormattableString.Invariant(
            $"SENS:COMP {Hertz},{carrier.Magnitude},{double.RadiansToDegrees(carrier.Phase)}"));
        var compensated = await ResolveAsync(bench, narrowV, carrier);

        TestContext.Current.TestOutputHelper!.WriteLine($"Noise over carrier: {plain.Noise:G3}, {compensated.Noise:G3}");
        Assert.Equal(bits, Math.Log2(plain.Noise / compensated.Noise), 0.4);

        // The source's resistance takes up to 5 % of the depth, and the ranges' gains differ by up to 3 %.
        Assert.Equal(Depth, plain.Depth, 0.06 * Depth);
        Assert.Equal(plain.Depth, compensated.Depth, 0.03 * Depth);
    }

    [Fact]
    public async Task Compensation_comes_in_steps_of_its_dac_only_while_the_output_is_on()
    {
        const double StepV = 1.024 / 32_768;
        await using var bench = await Bench.StartAsync();
        await bench.SetAsync("SENS:RANG 0.001;COMP 1 kHz,20 uV,0");
        Assert.InRange((await bench.CaptureAsync(1))[0].Volts(1e3).Magnitude, 0, 1e-8);

        await bench.SetAsync("OUTP:PROT:WDOG 5;:OUTP ON");

        var frame = (await bench.CaptureAsync(1))[0];
        Assert.Equal([-1.0, 0, 1], frame.Codes.Select(code => Math.Round(code * frame.Packet.VoltsPerCode / StepV)).Distinct());
        Assert.All(frame.Codes, code => Assert.Equal(0, Math.IEEERemainder(code * frame.Packet.VoltsPerCode / StepV, 1), 0.04));
        Assert.Equal("1000,2E-05,0;OFF", await bench.Scpi.QueryAsync("SENS:COMP?;*RST;COMP?"));
    }

    private static async Task<(double Depth, double Noise)> ResolveAsync(Bench bench, double rangeV, Complex subtracted)
    {
        await bench.SetAsync(FormattableString.Invariant($"SENS:RANG {rangeV}"));
        var frames = await bench.CaptureAsync(400);
        Assert.DoesNotContain(frames, frame => frame.Has(PacketStatus.Clipped));
        var states = frames.GroupBy(frame => frame.Number / 50 % 2, frame => (frame.Volts(Hertz) + subtracted).Magnitude)
            .Select(levels => (Mean: levels.Average(), Variance: MathNet.Numerics.Statistics.Statistics.Variance(levels)))
            .OrderBy(state => state.Mean).ToList();
        return (1 - (states[0].Mean / states[1].Mean), Math.Sqrt(states.Average(state => state.Variance)) / states[1].Mean);
    }
}
