using System.Numerics;

namespace BioZ.Impedance.Fitting;

/// <summary>Rinf and two Cole arcs in series; the first is the faster.</summary>
internal sealed class TwoDispersionModel()
    : ImpedanceModel("two-dispersions", [new("Rinf", ParameterKind.Resistance), .. Arc(1), .. Arc(2)])
{
    internal override IEnumerable<DerivedQuantity> Derived =>
    [
        new("R0", "Ω", R0),
        new("fc1", "Hz", values => ColeModel.CharacteristicHz(values[2])),
        new("fc2", "Hz", values => ColeModel.CharacteristicHz(values[5])),
        new("Re", "Ω", R0),
        new("Ri", "Ω", values => ColeModel.IntracellularOhms(R0(values), values[0])),
    ];

    internal override Complex Evaluate(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient) =>
        Elements.Resistor(omega, values, gradient)
        + Elements.Arc(omega, values[1..4], gradient[1..4])
        + Elements.Arc(omega, values[4..], gradient[4..]);

    internal override void Guess(StartSampler sampler, Span<double> values)
    {
        ReadOnlySpan<ParameterKind> arc = [ParameterKind.Resistance, ParameterKind.Time, ParameterKind.Exponent];
        values[0] = sampler.SmallestOhms * sampler.Uniform(0.2, 1);
        sampler.Guess(arc, values[1..4]);
        sampler.Guess(arc, values[4..]);
    }

    internal override void OrderArcs(Span<double> values)
    {
        if (values[2] > values[5])
        {
            double[] swapped = [.. values[4..], .. values[1..4]];
            swapped.CopyTo(values[1..]);
        }
    }

    private static double R0(double[] values) => values[0] + values[1] + values[4];

    private static ModelParameter[] Arc(int number) =>
        [new($"dR{number}", ParameterKind.Resistance), new($"tau{number}", ParameterKind.Time),
            new($"alpha{number}", ParameterKind.Exponent)];
}
