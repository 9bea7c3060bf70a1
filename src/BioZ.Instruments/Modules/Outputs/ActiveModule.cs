using BioZ.Acquisition.Modules;
using BioZ.Instruments.Modules.Samples;
using BioZ.Lxi.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Outputs;

/// <summary>One module's part in a run or calibration: its samples, its watchdog, and its signs of failure.</summary>
internal sealed class ActiveModule
{
    private const long None = -1;

    private readonly PacketHandler _handler;
    private readonly uint? _bootIdentity;
    private long _switchedOnAt = None;
    private long _lastSeenOffAt = None;
    private int _packetsWhenFed;
    private volatile string? _complaint;

    public ActiveModule(ModuleLink link, PacketHandler handler)
    {
        (Link, Facts, _bootIdentity, _handler) = (link, link.Facts!, link.BootIdentity, handler);
        Stream = new SampleStream(link.Address, Facts.Description, Take);
    }

    public ModuleLink Link { get; }
    public ModuleFacts Facts { get; }
    public SampleStream Stream { get; }

    /// <summary>Whether the module has been reset and cleared of trips, which happens once, at a person's start.</summary>
    public bool IsPrepared { get; set; }

    /// <summary>Why it is out of the excitation, or null. Once set, nothing switches it on again.</summary>
    public string? Fault { get; set; }

    /// <summary>The cause that a run ends with if it cannot go on after this <see cref="Fault"/>.</summary>
    public EndCause FaultCause { get; set; } = EndCause.Dropout;

    private bool ShouldBeOn => Volatile.Read(ref _switchedOnAt) != None;

    public void ExpectOn(uint settingsCounter) => Volatile.Write(ref _switchedOnAt, settingsCounter);

    /// <summary>Switches it off, and has the supervisor take it out as it would for any other symptom.</summary>
    public void Complain(string cause)
    {
        _complaint ??= cause;
        SwitchOff();
    }

    public void SwitchOff()
    {
        Volatile.Write(ref _switchedOnAt, None);
        Link.SwitchOff();
    }

    /// <summary>Feeds the watchdog only if samples have passed through the chain since the last time.</summary>
    public void FeedWatchdog()
    {
        if (ShouldBeOn && Stream.Packets != _packetsWhenFed)
        {
            _packetsWhenFed = Stream.Packets;
            Link.TrySend(":OUTP:PROT:WDOG:FEED");
        }
    }

    /// <summary>What is wrong, as far as can be seen without asking the module; null if nothing is.</summary>
    public string? Symptom()
    {
        if ((Stream.Fault ?? _complaint) is { } fault)
        {
            return fault;
        }

        if (_bootIdentity is not null && Link.BootIdentity is { } now && now != _bootIdentity)
        {
            return "The module restarted.";
        }

        if (!Link.IsReachable)
        {
            return "Its control link was lost.";
        }

        return WentOffByItself() ? "Its output went off." : null;
    }

    private bool WentOffByItself()
    {
        var onAt = Volatile.Read(ref _switchedOnAt);
        var offAt = Volatile.Read(ref _lastSeenOffAt);
        var laterPacketWasOff = offAt != None && !((uint)onAt).IsAtLeast((uint)offAt);
        var isOff = laterPacketWasOff || Link.Output == OutputState.Off;

        // Read again last: we may have switched it off ourselves in between.
        return onAt != None && isOff && Volatile.Read(ref _switchedOnAt) == onAt;
    }

    private void Take(in PacketHeader header, ReadOnlySpan<int> codes)
    {
        Link.Observe(header);
        if ((header.Status & PacketStatus.OutputOn) == 0)
        {
            Volatile.Write(ref _lastSeenOffAt, header.SettingsCounter);
        }

        _handler(header, codes);
    }
}
