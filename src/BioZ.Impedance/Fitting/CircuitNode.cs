using System.Numerics;
using static BioZ.Impedance.Fitting.ParameterKind;

namespace BioZ.Impedance.Fitting;

internal delegate Complex ElementFormula(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient);

/// <summary>A kind of circuit element, with impedance.py's symbol and order of parameters.</summary>
internal sealed record ElementType(string Symbol, ElementFormula Formula, params ParameterKind[] Kinds)
{
    public static IReadOnlyList<ElementType> All { get; } =
    [
        new("R", Elements.Resistor, Resistance),
        new("C", Elements.Capacitor, Capacitance),
        new("L", Elements.Inductor, Inductance),
        new("CPE", Elements.ConstantPhase, ConstantPhase, Exponent),
        new("W", Elements.Warburg, Warburg),
        new("Wo", Elements.OpenWarburg, Resistance, Time),
        new("Ws", Elements.ShortWarburg, Resistance, Time),
        new("G", Elements.Gerischer, Resistance, Time),
        new("K", Elements.Arc, Resistance, Time),
        new("Zarc", Elements.Arc, Resistance, Time, Exponent),
    ];
}

/// <summary>A part of a circuit. Its parameters are those from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
internal abstract record CircuitNode(int Start, int End)
{
    /// <summary>Equal for parts that are wired alike, in whatever order they were written.</summary>
    public abstract string Shape { get; }

    /// <summary>The elements, in an order that matches between parts of one shape.</summary>
    public abstract IEnumerable<CircuitElement> Leaves { get; }

    public abstract Complex Evaluate(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient);
}

internal sealed record CircuitElement(string Name, ElementType Type, int Start) : CircuitNode(Start, Start + Type.Kinds.Length)
{
    public override string Shape => Type.Symbol;

    public override IEnumerable<CircuitElement> Leaves => [this];

    public override Complex Evaluate(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient) =>
        Type.Formula(omega, values[Start..End], gradient[Start..End]);
}

internal sealed record CircuitGroup(bool IsParallel, CircuitNode[] Parts) : CircuitNode(Parts[0].Start, Parts[^1].End)
{
    public override string Shape { get; } =
        $"{(IsParallel ? 'p' : 's')}({string.Join(',', Parts.Select(part => part.Shape).Order(StringComparer.Ordinal))})";

    public override IEnumerable<CircuitElement> Leaves =>
        Parts.OrderBy(part => part.Shape, StringComparer.Ordinal).SelectMany(part => part.Leaves);

    public override Complex Evaluate(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient)
    {
        var sum = Complex.Zero;
        foreach (var part in Parts)
        {
            var impedance = part.Evaluate(omega, values, gradient);
            sum += IsParallel ? Invert(impedance, gradient[part.Start..part.End]) : impedance;
        }

        return IsParallel ? Invert(sum, gradient[Start..End]) : sum;
    }

    private static Complex Invert(Complex value, Span<Complex> gradient)
    {
        var inverse = Elements.Reciprocal(value);
        var chain = -inverse * inverse;
        foreach (ref var slope in gradient)
        {
            slope *= chain;
        }

        return inverse;
    }
}
