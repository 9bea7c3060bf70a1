namespace BioZ.Impedance.Fitting;

/// <summary>What a parameter measures, which sets its unit, its bounds and the scale on which it is searched.</summary>
internal enum ParameterKind
{
    Resistance,
    Capacitance,
    Inductance,
    Time,
    Exponent,
    Delay,
    ConstantPhase,
    Warburg,
}

public sealed class ModelParameter
{
    internal ModelParameter(string name, ParameterKind kind) => (Name, Kind) = (name, kind);

    public string Name { get; }

    /// <summary>Empty for an exponent.</summary>
    public string Unit => Kind switch
    {
        ParameterKind.Resistance => "Ω",
        ParameterKind.Capacitance => "F",
        ParameterKind.Inductance => "H",
        ParameterKind.Time or ParameterKind.Delay => "s",
        ParameterKind.ConstantPhase => "S·s^n",
        ParameterKind.Warburg => "Ω/√s",
        _ => "",
    };

    internal ParameterKind Kind { get; }
}

/// <summary>A quantity that follows from a model's parameters; NaN where it has no meaning.</summary>
internal sealed record DerivedQuantity(string Name, string Unit, Func<double[], double> Of);
