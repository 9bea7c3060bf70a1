using System.Numerics;

namespace BioZ.Impedance.Fitting;

/// <summary>An equivalent circuit. Parameters are named as in impedance.py: <c>R0</c>, <c>CPE1_0</c>, <c>CPE1_1</c>.</summary>
internal sealed class CircuitModel(string name, CircuitNode root, IReadOnlyList<CircuitElement> elements)
    : ImpedanceModel(name, [.. elements.SelectMany(ParametersOf)])
{
    internal override IEnumerable<DerivedQuantity> Derived =>
        from arc in Groups(root)
        where arc.Shape is "p(C,R)" or "p(CPE,R)" or "p(L,R)"
        let resistor = arc.Leaves.Last().Name
        from quantity in new DerivedQuantity[]
        {
            new($"tau_{resistor}", "s", values => TimeConstant(arc, values)),
            new($"fc_{resistor}", "Hz", values => ColeModel.CharacteristicHz(TimeConstant(arc, values))),
        }
        select quantity;

    internal override Complex Evaluate(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient) =>
        root.Evaluate(omega, values, gradient);

    internal override void Guess(StartSampler sampler, Span<double> values)
    {
        foreach (var element in elements)
        {
            sampler.Guess(element.Type.Kinds, values[element.Start..element.End]);
        }
    }

    internal override void OrderArcs(Span<double> values)
    {
        foreach (var alike in Groups(root).Reverse().SelectMany(group => group.Parts.GroupBy(part => part.Shape)))
        {
            var before = values.ToArray();
            var sorted = alike.OrderBy(part => TimeConstant(part, before));
            foreach (var (place, source) in alike.SelectMany(part => part.Leaves).Zip(sorted.SelectMany(part => part.Leaves)))
            {
                before.AsSpan(source.Start..source.End).CopyTo(values[place.Start..]);
            }
        }
    }

    private static IEnumerable<ModelParameter> ParametersOf(CircuitElement element) =>
        element.Type.Kinds.Select(
            (kind, i) => new ModelParameter(element.Type.Kinds.Length == 1 ? element.Name : $"{element.Name}_{i}", kind));

    private static IEnumerable<CircuitGroup> Groups(CircuitNode node) =>
        node is CircuitGroup group ? [group, .. group.Parts.SelectMany(Groups)] : [];

    /// <summary>That of the part's first resistor with its first reactive element; failing that, any value to sort by.</summary>
    private static double TimeConstant(CircuitNode part, double[] values)
    {
        var ohms = part.Leaves.FirstOrDefault(leaf => leaf.Shape == "R") is { } resistor ? values[resistor.Start] : 1;
        var other = part.Leaves.FirstOrDefault(leaf => leaf.Shape != "R");
        return other?.Shape switch
        {
            null => ohms,
            "C" => ohms * values[other.Start],
            "L" => values[other.Start] / ohms,
            "CPE" => Math.Pow(ohms * values[other.Start], 1 / values[other.Start + 1]),
            "W" => Math.Pow(ohms / values[other.Start], 2),
            _ => values[other.Start + 1],
        };
    }
}
