using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Loads;

/// <summary>What the world does to one module. It outlasts a reboot.</summary>
/// <param name="Loads">What the electrodes of each site are on.</param>
internal sealed record Surroundings(IReadOnlyList<VirtualLoad> Loads)
{
    private const long ProtectionNs = 100_000_000;
    private const long SurgeRecoveryNs = 300_000_000;
    private const double SurgeV = 5;
    private const double SurgeTimeConstantNs = 15e6;

    /// <summary>Plugged in where the electrodes were.</summary>
    public VirtualLoad? Standard { get; init; }

    public bool IsLeadOff { get; init; }

    /// <summary>The one lead that does not conduct, counted from 1.</summary>
    public int? BrokenLead { get; init; }

    /// <summary>Overrides the warm-up.</summary>
    public double? HeldTemperatureC { get; init; }

    /// <summary>True time of the last defibrillator shock.</summary>
    public long SurgeNs { get; init; }

    /// <summary>True time at which something was last plugged or unplugged.</summary>
    public long DisturbedNs { get; init; }

    public bool TouchesSubject => Standard is null && !IsLeadOff;

    public VirtualLoad AtElectrodes(int site) => Standard ?? (IsLeadOff ? VirtualLoad.Open : Loads[site]);

    /// <summary>What is left of the last shock on an input that has electrodes.</summary>
    public (double Volts, PacketStatus Status) SurgeAt(long trueNs) => trueNs - SurgeNs is var sinceNs and < SurgeRecoveryNs
        ? (SurgeV * Math.Exp(-sinceNs / SurgeTimeConstantNs),
            PacketStatus.Settling | (sinceNs < ProtectionNs ? PacketStatus.Surge : PacketStatus.None))
        : default;
}
