using BioZ.Lxi;
using BioZ.Lxi.Modules;

namespace BioZ.Acquisition.Modules;

/// <summary>What is known of a module's output. It is <see cref="Off"/> only when the module has just said so.</summary>
public enum OutputState
{
    Unknown,
    Off,
    On,

    /// <summary>On for another program, with tones that this one has not checked.</summary>
    OnElsewhere,
}

/// <summary>A module's own estimate of its offset from the grandmaster, at one time.</summary>
public readonly record struct ClockSample(DateTime TimeUtc, long OffsetNs, bool IsLocked);

/// <summary>One known device, at one moment.</summary>
public sealed record ModuleStatus
{
    public required DeviceAddress Address { get; init; }

    /// <summary>Null until it has answered.</summary>
    public DeviceIdentity? Identity { get; init; }

    /// <summary>Null until it has answered as a BioZ module.</summary>
    public ModuleFacts? Facts { get; init; }

    /// <summary>Some other LXI instrument, which is listed and left alone.</summary>
    public bool IsOtherInstrument { get; init; }

    public bool IsReachable { get; init; }
    public OutputState Output { get; init; }
    public ClockReading? Clock { get; init; }

    /// <summary>The rms of its own recent estimates of its offset, while locked.</summary>
    public double ClockRmsNs { get; init; }

    public double? TemperatureC { get; init; }
    public DateTime? LastSeenUtc { get; init; }
    public string Name { get; init; } = "";
    public string Site { get; init; } = "";

    /// <summary>Of its name and site; see <see cref="Storage.Revisions"/>.</summary>
    internal string LabelRevision() => LabelRevision(Name, Site);

    internal static string LabelRevision(string name, string site) =>
        Storage.Revisions.Of(new { name = name.Trim(), site = site.Trim() });

    /// <summary>Why it cannot be used, or null.</summary>
    public string? Problem { get; init; }

    /// <summary>Its name if it has one, else its serial number or address.</summary>
    public string Title => Name != "" ? Name : Facts?.Id ?? Address.ToString();
}
