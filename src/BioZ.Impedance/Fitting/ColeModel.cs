using System.Numerics;

namespace BioZ.Impedance.Fitting;

/// <summary>Rinf + (R0 - Rinf) / (1 + (jwτ)^α), alone or with one term for the cables or the electrodes.</summary>
internal sealed class ColeModel : ImpedanceModel
{
    private readonly Variant _variant;

    private ColeModel(string name, Variant variant, params ModelParameter[] further)
        : base(name, [.. Arc, .. further]) => _variant = variant;

    private enum Variant
    {
        Plain,
        Debye,
        Delay,
        Electrode,
    }

    public static ColeModel Plain { get; } = new("cole", Variant.Plain, Alpha);

    public static ColeModel Debye { get; } = new("debye", Variant.Debye);

    public static ColeModel WithDelay { get; } = new("cole-delay", Variant.Delay, Alpha, new("Td", ParameterKind.Delay));

    public static ColeModel WithElectrode { get; } =
        new("cole-electrode", Variant.Electrode, Alpha, new("Q", ParameterKind.ConstantPhase), new("n", ParameterKind.Exponent));

    internal override IEnumerable<DerivedQuantity> Derived =>
    [
        new("fc", "Hz", values => CharacteristicHz(values[2])),
        new("Re", "Ω", values => values[0]),
        new("Ri", "Ω", values => IntracellularOhms(values[0], values[1])),
        new("Cm", "F", values => values[2] / (values[0] + IntracellularOhms(values[0], values[1]))),
    ];

    private static ModelParameter[] Arc =>
        [new("R0", ParameterKind.Resistance), new("Rinf", ParameterKind.Resistance), new("tau", ParameterKind.Time)];

    private static ModelParameter Alpha => new("alpha", ParameterKind.Exponent);

    public static double CharacteristicHz(double tau) => 1 / (Math.Tau * tau);

    public static double IntracellularOhms(double r0, double rInfinity) =>
        r0 > rInfinity ? r0 * rInfinity / (r0 - rInfinity) : double.NaN;

    internal override Complex Evaluate(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient)
    {
        var span = values[0] - values[1];
        var impedance = values[1] + (_variant == Variant.Debye
            ? Elements.Arc(omega, [span, values[2]], gradient[1..])
            : Elements.Arc(omega, [span, values[2], values[3]], gradient[1..]));
        (gradient[0], gradient[1]) = (gradient[1], 1 - gradient[1]);
        if (_variant == Variant.Delay)
        {
            var turn = Complex.FromPolarCoordinates(1, -omega.Value * values[4]);
            impedance *= turn;
            gradient[4] = impedance * new Complex(0, -omega.Value);
            foreach (ref var slope in gradient[..4])
            {
                slope *= turn;
            }
        }

        return _variant == Variant.Electrode ? impedance + Elements.ConstantPhase(omega, values[4..], gradient[4..]) : impedance;
    }

    internal override void Guess(StartSampler sampler, Span<double> values)
    {
        var omega = sampler.Omega();
        values[1] = sampler.SmallestOhms * sampler.Uniform(0.2, 1);
        values[0] = values[1] + (sampler.Ohms(omega) * 3);
        values[2] = 1 / omega;
        if (_variant != Variant.Debye)
        {
            values[3] = sampler.Exponent();
        }

        if (_variant == Variant.Delay)
        {
            values[4] = sampler.Delay();
        }
        else if (_variant == Variant.Electrode)
        {
            sampler.Guess([ParameterKind.ConstantPhase, ParameterKind.Exponent], values[4..]);
        }
    }
}
