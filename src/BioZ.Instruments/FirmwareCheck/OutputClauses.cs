using System.Diagnostics;
using System.Numerics;
using BioZ.Dsp.Dft;
using BioZ.Impedance.Excitation;
using BioZ.Lxi.Modules;
using static BioZ.Instruments.FirmwareCheck.Clause;
using static BioZ.Instruments.FirmwareCheck.Conversation;

namespace BioZ.Instruments.FirmwareCheck;

/// <summary>The clauses that need the output on, and so need a fixture.</summary>
internal static class OutputClauses
{
    private const string State = ":OUTP?;:OUTP:PROT:TRIP?";

    /// <summary>How much later than it should a module may be seen to switch off.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.5);

    public static IReadOnlyList<Clause> All { get; } = [.. new Clause[]
    {
        new("output", "The owner switches on and off without a trip; that counts, and feeding does not", OutputAsync),
        new("stale-counter", "OUTPut ON with an old counter is refused", async probe =>
        {
            await Probe.PrepareAsync(probe.Main, probe.Tone);
            await probe.SwitchOnAsync(probe.Main, probe.Tone, Conflict, staleBy: 1);
        }),
        new("signal", "The samples show the tone's size and phase, alike in every frame", SignalAsync),
        new("ownership", "While the output is on, others may ask but not change", OwnershipAsync),
        new("reset-output", "*RST switches off", async probe =>
        {
            // Without a tone, since a faulty reset could take the fixture away and leave the output on.
            await probe.StartAsync(probe.Main, tone: null);
            await probe.Main.ExpectAsync($"*RST;{State}", "0;NONE");
        }),
        new("trip-stop", "Anyone may switch off; that trip outlasts *RST until it is cleared", Tripping(StopAsync)),
        new("trip-link", "The output goes off when its owner's connection closes", Tripping(LinkAsync)),
        new("trip-watchdog", "The output stays on while fed, and goes off when only queried", Tripping(WatchdogAsync)),
    }.Select(clause => clause with { Feature = "fixture" })];

    /// <summary>Only a clause that causes a trip clears one, so that a person's STOP during any other ends the check.</summary>
    private static Func<Probe, Task> Tripping(Func<Probe, Task> check) => async probe =>
    {
        try
        {
            await check(probe);
        }
        finally
        {
            await probe.RestAsync();
            await probe.Main.SendAsync(":OUTP:PROT:CLE");
        }
    };

    private static async Task OutputAsync(Probe probe)
    {
        var line = probe.Main;
        await Probe.PrepareAsync(line, probe.Tone);
        var off = await line.CounterAsync();
        await probe.SwitchOnAsync(line, probe.Tone);
        var on = await line.CounterAsync();
        await line.ExpectAsync(":OUTP:PROT:WDOG:FEED;:SYST:SETT?", $"{on}");
        await line.ExpectAsync($":OUTP OFF;{State}", "0;NONE");
        Require(on > off && await line.CounterAsync() > on, "Switching did not raise the settings counter.");
    }

    private static async Task SignalAsync(Probe probe)
    {
        const double TurnDeg = 60;
        var expectedV = Math.Sqrt(2) * probe.Tone.CurrentA * Probe.FixtureOhms;
        var rangesV = probe.Channel.RangesV.Order().ToList();
        await probe.Main.SetAsync(
            $":SENS{probe.Input}:RANG", rangesV.FirstOrDefault(volts => volts > 2 * expectedV, rangesV[^1]));
        var plain = await PeakVoltsAsync(probe, probe.Tone);
        var turned = await PeakVoltsAsync(probe, probe.Tone with { PhaseDeg = TurnDeg });

        // Wide limits, since nothing is calibrated: they catch peak for rms, a sine for a cosine, and a wrong sign.
        var (gain, phaseDeg) = (plain.Magnitude / expectedV, double.RadiansToDegrees(plain.Phase));
        Require(gain is > 0.8 and < 1.2, $"{probe.Tone} on {Probe.FixtureOhms} Ω reads {gain:0.###} times what it should.");
        Require(Math.Abs(phaseDeg) < 30, $"A resistor reads {phaseDeg:0}°: tones are cosines, from the start of the frame.");
        var turnDeg = double.RadiansToDegrees((turned / plain).Phase);
        Require(Math.Abs(turnDeg - TurnDeg) < 3, $"Advancing the tone by {TurnDeg}° turned the samples by {turnDeg:0}°.");
    }

    private static async Task<Complex> PeakVoltsAsync(Probe probe, Tone tone)
    {
        await probe.StartAsync(probe.Main, tone);
        var counter = await probe.Main.CounterAsync();
        var packets = await Packet.ReadAsync(probe, 0, 50, header =>
            header.Channel == probe.Input && header.SettingsCounter == counter && !header.Status.HasFlag(PacketStatus.Settling));
        await probe.RestAsync();
        var length = probe.Channel.SamplesPerFrame;
        Require(
            packets.All(packet => packet.Header.Status.HasFlag(PacketStatus.OutputOn) && packet.Header.SamplesPerFrame == length),
            "Packets lack the flag 'output on', or have another length than described.");
        var (dft, phasor) = (new ToneDft(length, [tone.CyclesPerFrame()]), new float[2]);
        var volts = packets.SelectMany(packet => packet.Codes.Chunk(length).Select(frame =>
        {
            dft.Transform(frame, phasor);
            return new Complex(phasor[0], phasor[1]) * (double)packet.Header.VoltsPerCode;
        })).ToList();
        var mean = volts.Aggregate(Complex.Add) / volts.Count;
        Require(
            volts.TrueForAll(each => (each - mean).Magnitude <= 0.1 * mean.Magnitude), "The tone differs from frame to frame.");
        return mean;
    }

    private static async Task OwnershipAsync(Probe probe)
    {
        using var other = probe.Connect();
        await probe.StartAsync(probe.Main, probe.Tone);
        string[] changes =
            [$":SENS{probe.Input}:RANG 0", ":OUTP:PROT:WDOG 4", ":OUTP:PROT:WDOG:FEED", ":OUTP:PROT:CLE", ":SOUR1:CLE"];
        foreach (var change in changes)
        {
            await other.RefusedAsync(change, NotOwner);
        }

        await probe.SwitchOnAsync(other, probe.Tone, NotOwner);
    }

    private static async Task StopAsync(Probe probe)
    {
        using var other = probe.Connect();
        await probe.StartAsync(probe.Main, probe.Tone);
        await other.ExpectAsync($":OUTP OFF;{State}", "0;STOP");
        await probe.Main.ExpectAsync($"*RST;{State}", "0;STOP");
        await Probe.PrepareAsync(probe.Main, probe.Tone);
        await probe.SwitchOnAsync(probe.Main, probe.Tone, Conflict);
        await probe.Main.ExpectAsync($":OUTP:PROT:CLE;{State}", "0;NONE");
    }

    private static async Task LinkAsync(Probe probe)
    {
        using (var owner = probe.Connect())
        {
            await probe.StartAsync(owner, probe.Tone);
        }

        await TripsAsync(probe, "LINK", TimeSpan.Zero);
    }

    private static async Task WatchdogAsync(Probe probe)
    {
        var watchdog = TimeSpan.FromSeconds(0.8);
        await probe.StartAsync(probe.Main, probe.Tone, watchdog.TotalSeconds);
        for (var (fed, lastSent) = (Stopwatch.StartNew(), TimeSpan.Zero); fed.Elapsed < 1.25 * watchdog;)
        {
            var sent = fed.Elapsed;
            var isOn = await probe.Main.AskAsync(":OUTP:PROT:WDOG:FEED;:OUTP?") == "1";

            // If this machine was too slow to feed it, the module was right to go off.
            Require(isOn || fed.Elapsed - lastSent > watchdog / 2, "It went off although it was fed.");
            if (!isOn)
            {
                break;
            }

            lastSent = sent;
            await Task.Delay(50, probe.Cancel);
        }

        await TripsAsync(probe, "WDOG", watchdog);
    }

    private static async Task TripsAsync(Probe probe, string trip, TimeSpan due)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < due + Grace && await probe.Main.AskAsync(":OUTP?") != "0";)
        {
            await Task.Delay(25, probe.Cancel);
        }

        await probe.Main.ExpectAsync(State, $"0;{trip}");
    }
}
