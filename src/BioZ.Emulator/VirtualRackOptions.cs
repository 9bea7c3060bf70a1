using BioZ.Emulator.Loads;
using BioZ.Emulator.Subjects;

namespace BioZ.Emulator;

/// <summary>How many virtual modules to start, where, and on what.</summary>
public sealed record VirtualRackOptions
{
    public const int MaxCount = 256;
    public const int MaxFirstSerial = 9_000_000;

    private readonly int? _count;

    /// <summary>By default one for each of the <see cref="Models"/>, or for each site of the <see cref="Subject"/>.</summary>
    public int Count
    {
        get => _count ?? Math.Max(Subject?.Sites.Count ?? 1, Models.Count);
        init => _count = value;
    }

    /// <summary>The model of each module. The last is also that of all further ones.</summary>
    public IReadOnlyList<VirtualModel> Models { get; init; } = [VirtualModel.M1];

    /// <summary>Gives each M1 its baseband channels, and takes the place of the loads' own modulation.</summary>
    public VirtualSubject? Subject { get; init; }

    /// <summary>The network interface; without one, loopback and free ports.</summary>
    public string? Interface { get; init; }

    /// <summary>
    /// The load of each site, from 0: an M1 has one and a Q4 four. Without it, <see cref="VirtualLoad.Tissue"/>, and
    /// <see cref="VirtualLoad.Chest"/> on a subject's chest.
    /// </summary>
    public Func<int, VirtualLoad>? Load { get; init; }

    /// <summary>Each site has a sample of its own, so that none hears another's tones.</summary>
    public bool SeparateSamples { get; init; }

    /// <summary>A Q4's electrodes lie at equal distances round one body, not in four groups that each read one load.</summary>
    public bool Belt { get; init; }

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
