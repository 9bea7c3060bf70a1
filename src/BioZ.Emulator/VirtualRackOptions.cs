using BioZ.Emulator.Loads;
using BioZ.Emulator.Subjects;

namespace BioZ.Emulator;

/// <summary>How many virtual modules to start, where, and on what.</summary>
public sealed record VirtualRackOptions
{
    public const int MaxCount = 256;
    public const int MaxFirstSerial = 9_000_000;

    private readonly int? _count;

    /// <summary>By default one, or one for each site of the <see cref="Subject"/>.</summary>
    public int Count
    {
        get => _count ?? Subject?.Sites.Count ?? 1;
        init => _count = value;
    }

    /// <summary>Gives the modules their baseband channels, and takes the place of the loads' own modulation.</summary>
    public VirtualSubject? Subject { get; init; }

    /// <summary>The network interface; without one, loopback and free ports.</summary>
    public string? Interface { get; init; }

    /// <summary>The load of each module, by its place from 0. Without it, <see cref="VirtualLoad.Tissue"/>.</summary>
    public Func<int, VirtualLoad>? Load { get; init; }

    /// <summary>Each module has a sample of its own, so that none hears another's tones.</summary>
    public bool SeparateSamples { get; init; }

    /// <summary>
    /// Picks the tissue, the oscillators' errors and the noise. A unit's analog errors follow its serial number instead.
    /// </summary>
    public int Seed { get; init; } = 1;

    /// <summary>
    /// The first of the consecutive serial numbers. Without it, the lowest that no module seen by mDNS is using.
    /// </summary>
    public int? FirstSerial { get; init; }

    /// <summary>The port on which the modules announce themselves. Without one they are found only by address.</summary>
    public int? MdnsPort { get; init; }

    /// <summary>No PTP: every clock stays free, never steps, and is wrong by seconds.</summary>
    public bool FreeRunningClocks { get; init; }
}
