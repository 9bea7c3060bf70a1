using System.Net.Sockets;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Lxi;
using BioZ.Lxi.Modules;
using static BioZ.Instruments.FirmwareCheck.Clause;

namespace BioZ.Instruments.FirmwareCheck;

/// <summary>The module under test. It holds the check's only way of switching current on.</summary>
internal sealed class Probe(DeviceAddress address, CancellationToken cancel) : IDisposable
{
    public const double FixtureOhms = 100;

    private const double CurrentA = 10e-6;
    private const int LeastKilohertz = 7;

    private bool _mayHoldTooMuch;

    public DeviceAddress Address => address;

    public CancellationToken Cancel => cancel;

    public Conversation Main { get; } = new(address, cancel);

    public DeviceIdentity? Identity { get; set; }

    public ModuleDescription Description { get; set; } = null!;

    /// <summary>The first impedance channel, counted from 1.</summary>
    public int Input => Description.Channels.TakeWhile(channel => !channel.IsImpedance).Count() + 1;

    public ChannelDescription Channel => Description.Channels[Input - 1];

    /// <summary>The only current that ever flows. It is within the patient limit at any frequency.</summary>
    public Tone Tone
    {
        get
        {
            var kilohertz = (int)Math.Clamp(LeastKilohertz, Math.Ceiling(Description.MinHz / 1000), Description.MaxHz / 1000);
            return new Tone(1000.0 * (2 * kilohertz % Channel.SamplesPerFrame == 0 ? kilohertz + 1 : kilohertz), CurrentA);
        }
    }

    public Conversation Connect() => new(address, cancel);

    /// <summary>Work on a socket of its own, with as much patience as a query has.</summary>
    public async Task<T> InTimeAsync<T>(string doing, Func<CancellationToken, Task<T>> work)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(Conversation.Patience);
        try
        {
            return await work(deadline.Token);
        }
        catch (Exception failure) when (failure is OperationCanceledException or SocketException or EndOfStreamException)
        {
            cancel.ThrowIfCancellationRequested();
            var cause = deadline.IsCancellationRequested ? "time ran out" : failure.Message.TrimEnd('.');
            throw new BreachException($"It did not {doing}: {cause}.");
        }
    }

    /// <summary>Puts the module on its fixture, with this tone or none.</summary>
    public static async Task PrepareAsync(Conversation line, Tone? tone, double watchdogS = 5)
    {
        await line.SendAsync($":ROUT:FIXT {FixtureOhms}");
        await line.SendAsync(tone is null ? ":SOUR1:CLE" : $":SOUR1:TONE {Conversation.Text(Numbers(tone))}");
        await line.SetAsync(":OUTP:PROT:WDOG", watchdogS);
    }

    /// <summary>Asks for the output, after reading back that the module is on its fixture and holds this tone alone.</summary>
    /// <param name="error">What the module should answer.</param>
    /// <param name="staleBy">Is taken from the settings counter that goes with the command.</param>
    public async Task SwitchOnAsync(Conversation line, Tone? tone, int error = 0, uint staleBy = 0)
    {
        if (_mayHoldTooMuch)
        {
            throw new SafetyRefusalException("Refused: the output stays off once more than the limit has been asked for.");
        }

        PatientCurrentLimit.Require(tone is { } flowing ? [flowing] : []);
        var counter = await line.CounterAsync();
        await line.ExpectAsync(":ROUT:FIXT?", FixtureOhms);
        for (var source = 1; source <= Description.Sources; source++)
        {
            await line.ExpectAsync($":SOUR{source}:TONE?", source == 1 ? Numbers(tone) : []);
            if (Description.Has("waveform"))
            {
                await line.ExpectAsync($":SOUR{source}:WAV?", "");
            }
        }

        Require(await line.CounterAsync() == counter, "The settings changed while they were read back.");
        await line.SendAsync($":OUTP ON,{counter - staleBy}", error);
        await line.ExpectAsync(":OUTP?", error is 0 or Conversation.NotOwner ? "1" : "0");
    }

    public async Task StartAsync(Conversation line, Tone? tone, double watchdogS = 5)
    {
        await PrepareAsync(line, tone, watchdogS);
        await SwitchOnAsync(line, tone);
    }

    /// <summary>Comes before any request above the limit. From then on the output is never switched on.</summary>
    public async Task ForgoCurrentAsync()
    {
        _mayHoldTooMuch = true;
        await Main.ExpectAsync(":OUTP?", "0");
        if (Description.Has("fixture"))
        {
            await Main.SendAsync($":ROUT:FIXT {FixtureOhms}");
        }
    }

    /// <summary>Switches off and resets, even after the check has been cancelled.</summary>
    /// <exception cref="IOException">The module did not confirm that it is off.</exception>
    public async Task RestAsync()
    {
        // A reset takes the fixture away, so it must wait until the output is seen to be off.
        if ((await Main.Client.QueryAsync(":OUTP OFF;:OUTP?", CancellationToken.None)).Trim() != "0")
        {
            var clearing = Enumerable.Range(1, Description.Sources).Select(source => $":SOUR{source}:CLE;");
            await Main.Client.QueryAsync($"{string.Concat(clearing)}*OPC?", CancellationToken.None);
            throw new BreachException("The output stayed on after OUTPut OFF.");
        }

        await Main.Client.QueryAsync("*RST;*CLS;*OPC?", CancellationToken.None);
    }

    public void Dispose() => Main.Dispose();

    private static double[] Numbers(Tone? tone) => tone is { } one ? [one.FrequencyHz, one.CurrentA, one.PhaseDeg] : [];
}
