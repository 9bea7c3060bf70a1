namespace BioZ.Emulator.Loads;

/// <summary>What the world does to one module. It outlasts a reboot.</summary>
/// <param name="Subject">What the electrodes are on.</param>
internal sealed record Surroundings(VirtualLoad Subject)
{
    /// <summary>Plugged in where the electrodes were.</summary>
    public VirtualLoad? Standard { get; init; }

    public bool IsLeadOff { get; init; }

    /// <summary>Overrides the warm-up.</summary>
    public double? HeldTemperatureC { get; init; }

    /// <summary>True time of the last defibrillator shock.</summary>
    public long SurgeNs { get; init; }

    /// <summary>True time at which something was last plugged or unplugged.</summary>
    public long DisturbedNs { get; init; }

    public bool TouchesSubject => Standard is null && !IsLeadOff;

    public VirtualLoad AtElectrodes => Standard ?? (IsLeadOff ? VirtualLoad.Open : Subject);
}
