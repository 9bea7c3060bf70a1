using System.Numerics;

namespace BioZ.Impedance.Fitting;

/// <summary>A formula for impedance against frequency: a named tissue model, or a circuit. Immutable.</summary>
public abstract class ImpedanceModel
{
    private protected ImpedanceModel(string name, IReadOnlyList<ModelParameter> parameters) =>
        (Name, Parameters) = (name, parameters);

    /// <summary>The models that have a name.</summary>
    public static IReadOnlyList<ImpedanceModel> Named { get; } =
        [ColeModel.Plain, ColeModel.WithDelay, ColeModel.WithElectrode, ColeModel.Debye, new TwoDispersionModel()];

    public string Name { get; }

    public IReadOnlyList<ModelParameter> Parameters { get; }

    internal abstract IEnumerable<DerivedQuantity> Derived { get; }

    /// <summary>Reads a name such as <c>cole-delay</c>, or a circuit such as <c>R0-p(R1,CPE1)-Wo1</c>.</summary>
    /// <exception cref="FormatException">The text is neither.</exception>
    public static ImpedanceModel Parse(string text) =>
        Named.FirstOrDefault(model => model.Name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? CircuitParser.Parse(text);

    /// <param name="values">In the order of <see cref="Parameters"/>.</param>
    public Complex ImpedanceAt(double frequencyHz, ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Parameters.Count);
        return Evaluate(new AngularFrequency(Math.Tau * frequencyHz), values, stackalloc Complex[values.Length]);
    }

    /// <summary>The impedance, and its derivative by each parameter.</summary>
    internal abstract Complex Evaluate(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient);

    /// <summary>Draws values with which every part of the model matters somewhere in the spectrum.</summary>
    internal abstract void Guess(StartSampler sampler, Span<double> values);

    /// <summary>Sorts parts that could swap places, shortest time constant first.</summary>
    internal virtual void OrderArcs(Span<double> values)
    {
    }
}

/// <summary>Radians a second, with the logarithm that fractional powers need.</summary>
internal readonly struct AngularFrequency(double value)
{
    public double Value { get; } = value;

    public double Log { get; } = Math.Log(value);
}
