using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Tests;

public class StreamTests
{
    [Fact]
    public async Task Resumed_stream_gives_the_same_frames_across_changes_of_settings()
    {
        await using var bench = await Bench.StartAsync();
        await bench.SwitchOnAsync("SOUR:TONE 50000,100e-6,0");
        var first = await bench.DuringAsync(() => bench.Scpi.TrySend("SENS:RANG 0.1;:SIM:SURG")).Take(150).ToListAsync();

        var again = await bench.FramesAsync(first[7].Sequence).Take(143).ToListAsync();

        Assert.Equal(first[7..].Select(Summary), again.Select(Summary));
        Assert.Equal(first[7..].SelectMany(frame => frame.Codes).ToArray().AsSpan(), [.. again.SelectMany(frame => frame.Codes)]);

        static object Summary(Frame frame) => (frame.Sequence, frame.Number, frame.Packet.Status, frame.Packet.SettingsCounter);
    }

    [Fact]
    public async Task Too_old_a_request_gets_two_seconds_and_a_future_one_gets_now()
    {
        await using var bench = await Bench.StartAsync();
        await Task.Delay(2300);

        var before = await bench.FramesAsync().FirstAsync();
        var oldest = await bench.FramesAsync(1).FirstAsync();
        var after = await bench.FramesAsync(long.MaxValue).FirstAsync();

        Assert.InRange(oldest.Sequence, before.Sequence - 2100, after.Sequence - 2000);
    }

    [Fact]
    public async Task Change_is_flagged_as_settling_for_twenty_frames_in_which_the_signal_grows()
    {
        await using var bench = await Bench.StartAsync();
        await bench.SetAsync("SOUR:TONE 10000,50e-6,0;:ROUT:FIXT 1000;:OUTP:PROT:WDOG 5");

        var frames = await bench.DuringAsync(() => bench.Scpi.TrySend("OUTP ON"))
            .SkipWhile(frame => !frame.Has(PacketStatus.OutputOn)).Take(30).ToListAsync();

        Assert.InRange(frames.Count(frame => frame.Has(PacketStatus.Settling)), 19, 21);
        Assert.All(frames, frame => Assert.Equal(4u, frame.Packet.SettingsCounter));
        Assert.InRange(frames[0].Volts(10e3).Magnitude / frames[^1].Volts(10e3).Magnitude, 0, 0.5);
        Assert.Equal(1, frames[21].Volts(10e3).Magnitude / frames[^1].Volts(10e3).Magnitude, 1e-4);
    }

    [Fact]
    public async Task Surge_saturates_the_input_and_measurement_recovers_by_itself()
    {
        await using var bench = await Bench.StartAsync(Loads.VirtualLoad.Resistor(200));
        await bench.SwitchOnAsync("SOUR:TONE 10000,50e-6,0;:SENS:RANG 0.03");
        var before = await bench.MeanVoltsAsync(10e3);

        var frames = await bench.DuringAsync(bench.Module.Surge).SkipWhile(frame => !frame.Has(PacketStatus.Surge)).Take(310)
            .ToListAsync();

        Assert.True(frames[0].Has(PacketStatus.Clipped));
        Assert.All(frames[0].Codes, code => Assert.Equal(131071, code));
        Assert.InRange(frames.Count(frame => frame.Has(PacketStatus.Surge)), 99, 101);
        Assert.Equal(PacketStatus.OutputOn, frames[^1].Packet.Status);
        Assert.Equal(0, ((frames[^1].Volts(10e3) / before) - 1).Magnitude, 1e-4);
    }

    [Fact]
    public async Task Lead_off_is_flagged_unless_the_fixture_is_in_use()
    {
        await using var bench = await Bench.StartAsync();
        await bench.SwitchOnAsync("SOUR:TONE 10000,50e-6,0;:SENS:RANG 0.1;:SIM:LEAD:OFF ON;:SIM:TEMP 71");

        var open = (await bench.CaptureAsync(1))[0].Packet;
        await bench.SetAsync("ROUT:FIXT 100");

        Assert.Equal((PacketStatus.OutputOn | PacketStatus.LeadOff | PacketStatus.Clipped, 71), (open.Status, open.TemperatureC));
        Assert.Equal(PacketStatus.OutputOn, (await bench.CaptureAsync(1))[0].Packet.Status);
    }

    [Fact]
    public async Task Dropped_streams_close_and_leave_the_output_on()
    {
        await using var bench = await Bench.StartAsync();
        await bench.SwitchOnAsync("SOUR:TONE 10000,50e-6,0");

        await Assert.ThrowsAnyAsync<IOException>(async () => await bench.DuringAsync(bench.Module.DropStreams).CountAsync());

        Assert.True(bench.Module.Output.IsOn);
    }

    [Fact]
    public async Task Reboot_keeps_the_address_and_forgets_all_else()
    {
        await using var bench = await Bench.StartAsync();
        await bench.SwitchOnAsync("SOUR:TONE 10000,50e-6,0");
        var before = await bench.FramesAsync().FirstAsync();

        await bench.Module.RebootAsync();
        bench.Scpi.Disconnect();

        var after = await bench.FramesAsync(1).FirstAsync();
        Assert.NotEqual(before.Packet.BootIdentity, after.Packet.BootIdentity);
        Assert.Equal((0u, PacketStatus.None), (after.Packet.SettingsCounter, after.Packet.Status));
        Assert.Equal(0, after.Volts(10e3).Magnitude, 1e-5);
    }
}
