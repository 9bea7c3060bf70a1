using System.Numerics;
using BioZ.Emulator.Loads;

namespace BioZ.Emulator.Tests;

[Quick]
public class CouplingTests
{
    [Fact]
    public async Task Neighbours_tone_arrives_through_the_transfer_impedance_turned_by_the_true_clock_offset()
    {
        await using var rack =
            await VirtualRack.StartAsync(new() { Count = 2, FreeRunningClocks = true, Load = _ => VirtualLoad.Resistor(400) });
        await using Bench listener = new(rack.Modules[0]), source = new(rack.Modules[1]);
        await listener.SwitchOnAsync("SOUR:TONE 100000,100e-6,0;:SENS:RANG 0.1");
        var own = await listener.MeanVoltsAsync(100e3);
        await listener.SetAsync("SOUR:CLE");
        await source.SwitchOnAsync("SOUR:TONE 100000,100e-6,0");

        foreach (var frame in (await listener.CaptureAsync(200)).Where(frame => frame.Sequence % 40 == 0))
        {
            var (ours, theirs) = (listener.Module.Firmware.PowerUp.Clock, source.Module.Firmware.PowerUp.Clock);
            var centreNs = ours.SegmentOf(frame.Sequence).StartOf(frame.Sequence) + 500_000;
            var turn =
                Complex.FromPolarCoordinates(0.05, Math.Tau * 100e3 * ((theirs.Read(centreNs) - ours.Read(centreNs)) / 1e9));
            Assert.Equal(0, ((frame.Volts(100e3) / own / turn) - 1).Magnitude, 0.01);
        }
    }

    [Theory]
    [InlineData(true, "OFF", "OFF")]
    [InlineData(false, "100", "OFF")]
    [InlineData(false, "OFF", "100")]
    public async Task Nothing_couples_between_separate_samples_or_into_or_out_of_a_fixture(
        bool separate, string listening, string driving)
    {
        await using var rack =
            await VirtualRack.StartAsync(new() { Count = 2, FreeRunningClocks = true, SeparateSamples = separate });
        await using Bench listener = new(rack.Modules[0]), source = new(rack.Modules[1]);
        await listener.SetAsync($"SENS:RANG 0.01;:ROUT:FIXT {listening}");
        await source.SwitchOnAsync($"SOUR:TONE 100000,500e-6,0;:ROUT:FIXT {driving}");

        Assert.InRange((await listener.CaptureAsync(1))[0].Volts(100e3).Magnitude, 0, 1e-7);
    }
}
