using System.Numerics;
using BioZ.Emulator.Loads;

namespace BioZ.Emulator.Tests;

[Quick]
public class MeasurementTests
{
    [Theory]
    [InlineData(10e3)]
    [InlineData(999e3)]
    public async Task Three_resistors_remove_the_analog_errors(double hertz)
    {
        await using var bench = await Bench.StartAsync(VirtualLoad.Cole(620, 410, 4e-6, 0.72));
        await bench.SwitchOnAsync(FormattableString.Invariant($"SOUR:TONE {hertz},90e-6,30;:SENS:RANG 0.25;:SIM:TEMP 30"));
        async Task<Complex> ReadAsync(string fixture)
        {
            await bench.SetAsync($"ROUT:FIXT {fixture}");
            return await bench.MeanVoltsAsync(hertz) / Complex.FromPolarCoordinates(90e-6, Math.PI / 6);
        }

        // A bilinear map keeps the cross-ratio of four points.
        var (m1, m2, m3) = (await ReadAsync("10"), await ReadAsync("100"), await ReadAsync("1000"));
        async Task AssertReadsAsync(Complex ohms, string fixture)
        {
            var m = await ReadAsync(fixture);
            var ratio = (m - m1) * (m2 - m3) / ((m - m3) * (m2 - m1)) * (100 - 10) / (100 - 1000);
            Assert.True(((m / ohms) - 1).Magnitude > 0.01);
            Assert.Equal(0, (((10 - (1000 * ratio)) / (1 - ratio) / ohms) - 1).Magnitude, 5e-4);
        }

        await AssertReadsAsync(330, "330");
        await AssertReadsAsync(410 + (210 / (1 + Complex.Pow(new Complex(0, Math.Tau * hertz * 4e-6), 0.72))), "OFF");
        bench.Module.Standard = new VirtualLoad(_ => new Complex(150, -80));
        await AssertReadsAsync(new Complex(150, -80), "OFF");
    }

    [Fact]
    public async Task Reading_is_near_the_nominal_response_with_the_protocols_signs()
    {
        await using var bench = await Bench.StartAsync(new VirtualLoad(_ => new Complex(100, -100)));
        await bench.SwitchOnAsync("SOUR:TONE 4000,20e-6,60;:SENS:RANG 0.008");

        var volts = await bench.MeanVoltsAsync(4e3);

        Assert.Equal(1, volts.Magnitude / (20e-6 * 100 * Math.Sqrt(2)), 0.03);
        Assert.Equal(60 - 45, double.RadiansToDegrees(volts.Phase), 1.5);
    }

    [Fact]
    public async Task Gain_and_phase_drift_linearly_and_by_more_than_a_thousandth_in_15_degrees()
    {
        await using var bench = await Bench.StartAsync(VirtualLoad.Resistor(500));
        await bench.SwitchOnAsync("SOUR:TONE 50000,100e-6,0;:SENS:RANG 0.1");
        async Task<Complex> AtAsync(double celsius)
        {
            bench.Module.HoldTemperature(celsius);
            return Complex.Log(await bench.MeanVoltsAsync(50e3));
        }

        var (cold, middle, warm) = (await AtAsync(25), await AtAsync(32.5), await AtAsync(40));

        Assert.InRange((cold - warm).Real, 0.0015, 0.002);
        Assert.InRange(double.RadiansToDegrees((cold - warm).Imaginary), 0.13, 0.17);
        Assert.Equal(0, (((cold + warm) / 2) - middle).Magnitude, 1e-5);
    }

    [Theory]
    [InlineData(100, 0.990e-2)]
    [InlineData(1000, 0.0999e-2)]
    public async Task Fixture_modulation_has_its_depth_and_ten_cycles_a_second(int ratio, double depth)
    {
        await using var bench = await Bench.StartAsync();
        await bench.SwitchOnAsync($"SOUR:TONE 50000,400e-6,0;:SENS:RANG 0.1;:ROUT:FIXT 100;FIXT:MOD {ratio}");

        var levels = (await bench.CaptureAsync(200)).Select(frame => frame.Volts(50e3).Magnitude).ToList();

        // The source's and the leads' resistance take under 1 % of the depth.
        Assert.All(levels.Zip(levels.Skip(50)), pair =>
            Assert.Equal(depth, Math.Abs(pair.First - pair.Second) / levels.Max(), 0.02 * depth));
    }
}
