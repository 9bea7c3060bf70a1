namespace BioZ.Cardio.Icg;

public enum IcgInput
{
    /// <summary>dZ/dt as cardiographs give it, ejection pointing upward. Stroke volume needs it in ohms per second.</summary>
    Dzdt,

    /// <summary>The derivative with its true sign, ejection pointing downward.</summary>
    InvertedDzdt,

    /// <summary>The chest's impedance in ohms, which falls during ejection.</summary>
    Impedance,
}

public sealed record IcgSettings
{
    public IcgInput Input { get; init; }

    /// <summary>Between the voltage electrodes. Without it there is no stroke volume.</summary>
    public Estimate? ElectrodeDistanceM { get; init; }

    /// <summary>Z0. By default the mean of an <see cref="IcgInput.Impedance"/>.</summary>
    public double? BaseImpedanceOhms { get; init; }

    public double BloodResistivityOhmCm { get; init; } = 135;

    /// <summary>About how many of the latest beats the summary reflects; by default all.</summary>
    public int EnsembleBeats { get; init; } = int.MaxValue;
}
