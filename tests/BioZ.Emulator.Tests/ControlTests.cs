using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Scpi;

namespace BioZ.Emulator.Tests;

[Quick]
public class ControlTests
{
    private const string Tone = "SOUR:TONE 50000,100e-6,0";

    [Fact]
    public async Task Module_says_what_it_is_and_that_it_is_virtual()
    {
        await using var bench = await Bench.StartAsync();
        var description = ModuleDescription.Parse(await bench.Scpi.QueryBytesAsync("SYSTem:DESCription?"));

        Assert.StartsWith("BioZ,Virtual M1,V0001,", await bench.Scpi.QueryAsync("*IDN?"));
        Assert.Contains("BIOZ1", (await bench.Scpi.QueryAsync("*OPT?")).Split(','));
        Assert.True(description.IsVirtual);
        Assert.Equal((2000, 18, 1.024),
            description.Channels.Select(input => (input.SamplesPerFrame, input.Bits, input.RangesV[^1])).Single());
        Assert.Equal("0;NONE;1", await bench.Scpi.QueryAsync("OUTP?;OUTP:PROT:TRIP?;WDOG?"));
    }

    [Fact]
    public async Task Settings_read_back_and_each_raises_the_counter()
    {
        await using var bench = await Bench.StartAsync();

        await bench.SetAsync("source1:tone 1 kHz,5uA,90, 2e3,1e-6,-45;:SENS:RANG 5 mV;:ROUT:FIXT 330;FIXT:MOD 1000");

        Assert.Equal(
            "1000,5E-06,90,2000,1E-06,-45;0.008;330;1000;4",
            await bench.Scpi.QueryAsync("SOUR:TONE?;:SENS:RANG?;:ROUT:FIXT?;FIXT:MOD?;:SYST:SETT?"));
        await bench.SetAsync("OUTP:PROT:WDOG 5;:OUTP ON;*RST");
        Assert.Equal("0;;OFF;1", await bench.Scpi.QueryAsync("OUTP?;SOUR:TONE?;:ROUT:FIXT?;:OUTP:PROT:WDOG?"));
    }

    [Theory]
    [InlineData("SOUR:TONE 1000,8e-6,0,10000,80e-6,0", -222)]
    [InlineData("SOUR:TONE 50000,300e-6,0,50000,300e-6,180", -222)]
    [InlineData("SOUR:TONE 0,1e-6,0", -222)]
    [InlineData("SOUR:TONE 1500,1e-6,0", -222)]
    [InlineData("SOUR:TONE 1000,-1e-6,0", -222)]
    [InlineData("SOUR:TONE 1000,1e999,0", -222)]
    [InlineData("SOUR:TONE 1000,NaN,0", -104)]
    [InlineData("SOUR:TONE 1000,1e-6,0,2000", -222)]
    [InlineData("SOUR:TONE 1e3,0,0,2e3,0,0,3e3,0,0,4e3,0,0,5e3,0,0,6e3,0,0,7e3,0,0,8e3,0,0,9e3,0,0", -222)]
    [InlineData("SOUR2:TONE 1000,1e-6,0", -114)]
    [InlineData("SENS:RANG 2", -222)]
    [InlineData("SENS:COMP 1000,0.5,0,2000,0.3,0", -222)]
    [InlineData("SENS:COMP 1500,0.1,0", -222)]
    [InlineData("SENS2:COMP OFF", -114)]
    [InlineData("SOUR:WAV 1e-6", -104)]
    [InlineData("SOUR:WAV #13abc", -104)]
    [InlineData("SOUR:WAV #10", -222)]
    [InlineData("ROUT:RING 100", -113)]
    [InlineData("ROUT:FIXT 47", -222)]
    [InlineData("OUTP:PROT:WDOG 0", -222)]
    [InlineData("OUTP:PROT:WDOG 6", -222)]
    [InlineData("OUTP ON,7", -221)]
    [InlineData("OUTP MAYBE", -224)]
    public async Task Refused_command_changes_nothing(string command, int error)
    {
        await using var bench = await Bench.StartAsync();

        Assert.Equal(error, await bench.TryAsync(command));
        Assert.Equal("0;0", await bench.Scpi.QueryAsync("SYST:SETT?;:OUTP?"));
    }

    [Fact]
    public async Task Another_connection_may_only_ask_and_switch_off_which_is_a_trip()
    {
        await using var owner = await Bench.StartAsync();
        await using var other = new Bench(owner.Module);
        await owner.SwitchOnAsync(Tone);

        string[] changes = [Tone, "SOUR:CLE", "SENS:RANG 1", "ROUT:FIXT 10", "OUTP ON", "OUTP:PROT:WDOG:FEED", "OUTP:PROT:CLE"];
        foreach (var command in changes)
        {
            Assert.Equal(-203, await other.TryAsync(command));
        }

        Assert.Equal("1;0;STOP", await other.Scpi.QueryAsync("OUTP?;OUTP OFF;OUTP?;OUTP:PROT:TRIP?"));
        Assert.Equal(-221, await owner.TryAsync("*RST;OUTP ON"));
        await owner.SetAsync("OUTP:PROT:CLE;:OUTP ON;OUTP OFF");
        Assert.Equal("NONE", owner.Module.Output.Trip);
    }

    [Fact]
    public async Task Stop_from_outside_between_two_steps_is_a_trip_until_the_watchdog_time_is_over()
    {
        await using var owner = await Bench.StartAsync();
        await using var other = new Bench(owner.Module);
        await owner.SwitchOnAsync(Tone);
        await owner.SetAsync("OUTP OFF;OUTP OFF;OUTP ON;OUTP OFF");

        await other.SetAsync("OUTP OFF");

        Assert.Equal(-221, await owner.TryAsync("OUTP ON"));
        await owner.SetAsync("OUTP:PROT:CLE;:OUTP ON;OUTP OFF;OUTP:PROT:WDOG 0.1");
        await Task.Delay(150);
        Assert.Equal("NONE", await other.Scpi.QueryAsync("OUTP OFF;OUTP:PROT:TRIP?"));
    }

    [Fact]
    public async Task Output_goes_off_with_its_owners_connection_and_no_other()
    {
        await using var owner = await Bench.StartAsync();
        await using var former = new Bench(owner.Module);
        await former.SetAsync("OUTP ON;OUTP OFF");
        await owner.SwitchOnAsync(Tone);

        former.Scpi.Disconnect();
        Assert.All(await owner.CaptureAsync(50), frame => Assert.True(frame.Has(PacketStatus.OutputOn)));
        owner.Scpi.Disconnect();

        await Eventually.Holds(() => !owner.Module.Output.IsOn);
        Assert.Equal("LINK", owner.Module.Output.Trip);
    }

    [Fact]
    public async Task Watchdog_counts_from_the_last_feed_even_in_a_hung_module()
    {
        await using var bench = await Bench.StartAsync();
        var tripped = new TaskCompletionSource<(string, long)>();
        bench.Module.OutputChanged += output =>
            _ = output.Trip != "NONE" && tripped.TrySetResult((output.Trip, Stopwatch.GetTimestamp()));
        await bench.SwitchOnAsync(Tone);
        await Task.Delay(300);

        var fedAt = Stopwatch.GetTimestamp();
        await bench.SetAsync("OUTP:PROT:WDOG:FEED;:OUTP:PROT:WDOG 0.2");
        bench.Module.IsResponsive = false;

        var (trip, offAt) = await tripped.Task;
        Assert.Equal("WDOG", trip);
        Assert.True(Stopwatch.GetElapsedTime(fedAt, offAt).TotalSeconds >= 0.2);
        using var impatient = new ScpiClient(bench.Module.Address, TimeSpan.FromMilliseconds(200));
        await Assert.ThrowsAsync<TimeoutException>(() => impatient.QueryAsync("*IDN?"));
        bench.Module.IsResponsive = true;
        Assert.Equal(-221, await bench.TryAsync("OUTP ON"));
    }

    [Fact]
    public async Task True_output_is_reported_at_every_change_including_loss_of_power()
    {
        await using var bench = await Bench.StartAsync();
        List<(bool, double)> seen = [];
        bench.Module.OutputChanged += output => seen.Add((output.IsOn, output.Tones.Sum(tone => tone.CurrentA)));

        await bench.SetAsync($"{Tone};:OUTP:PROT:WDOG 5;:OUTP ON,2;:SOUR:TONE 9000,2e-6,0");
        await bench.Module.PowerOffAsync();

        Assert.Equal([(false, 100e-6), (false, 100e-6), (true, 100e-6), (true, 2e-6), (false, 2e-6)], seen);
        await Assert.ThrowsAnyAsync<IOException>(() => bench.Scpi.QueryAsync("*IDN?"));
    }

    [Fact]
    public async Task Module_without_power_keeps_its_ports_from_other_programs_until_it_is_shut_down()
    {
        static bool IsFree(int port)
        {
            // With no protocol named, the runtime does not ask to share the port.
            using var other = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Unspecified);
            return Record.Exception(() => other.Bind(new IPEndPoint(IPAddress.Loopback, port))) is null;
        }

        await using var rack = await VirtualRack.StartAsync(new() { Count = 1, FreeRunningClocks = true });
        var (module, ports) = (rack.Modules[0], rack.Modules[0].Firmware.Slot.TcpPorts);

        await module.PowerOffAsync();
        Assert.DoesNotContain(ports, IsFree);

        await module.RebootAsync();
        Assert.Equal(ports, module.Firmware.Slot.TcpPorts);

        await module.PowerOffAsync();
        await module.DisposeAsync();
        Assert.Contains(ports, IsFree);
    }
}
