using System.Numerics;

namespace BioZ.Impedance.Fitting;

/// <summary>
/// A model against measured points, as bounded least squares. Its coordinates are of order one: the logarithms of positive
/// parameters, exponents as they are, and a delay as radians at the highest frequency. Nothing is allocated after construction.
/// </summary>
internal sealed class FitProblem
{
    /// <summary>Beyond these, in ohms or hertz, squares of intermediate values could overflow.</summary>
    public const double SmallestValue = 1e-15, LargestValue = 1e18;

    private const double LowestExponent = 0.01;
    private static readonly double OhmsMargin = Math.Log(1e9);
    private static readonly double TimeMargin = Math.Log(1e12);

    private readonly ParameterKind[] _kinds;
    private readonly AngularFrequency[] _omegas;
    private readonly AngularFrequency _lowest;
    private readonly AngularFrequency _highest;
    private readonly Complex[] _measured;
    private readonly double[] _weights;

    public FitProblem(ImpedanceModel model, ReadOnlySpan<double> frequenciesHz)
    {
        Model = model;
        _kinds = [.. model.Parameters.Select(parameter => parameter.Kind)];
        _omegas = [.. frequenciesHz.ToArray().Select(hertz => new AngularFrequency(Math.Tau * hertz))];
        (_lowest, _highest) = (_omegas.MinBy(omega => omega.Value), _omegas.MaxBy(omega => omega.Value));
        (_measured, _weights) = (new Complex[_omegas.Length], new double[_omegas.Length]);
        (Lower, Upper) = (new double[Size], new double[Size]);
    }

    public ImpedanceModel Model { get; }

    public int Size => _kinds.Length;

    /// <summary>A real and an imaginary residual for each point.</summary>
    public int Rows => 2 * _omegas.Length;

    public double[] Lower { get; }

    public double[] Upper { get; }

    public ReadOnlySpan<double> Weights => _weights;

    public static bool IsInRange(double value) => value is >= SmallestValue and <= LargestValue;

    /// <summary>Takes the measured values, and sets bounds far outside anything they could show.</summary>
    public void Load(ReadOnlySpan<Complex> impedancesOhms, FitWeighting weighting)
    {
        impedancesOhms.CopyTo(_measured);
        var (smallest, largest) = (double.MaxValue, 0.0);
        for (var i = 0; i < _measured.Length; i++)
        {
            var modulus = Math.Sqrt(Elements.SquaredModulus(_measured[i]));
            (smallest, largest, _weights[i]) = (Math.Min(smallest, modulus), Math.Max(largest, modulus), 1 / modulus);
        }

        if (weighting == FitWeighting.Unit)
        {
            Array.Fill(_weights, 1 / largest);
        }

        var (low, high) = (Math.Log(smallest) - OhmsMargin, Math.Log(largest) + OhmsMargin);
        for (var i = 0; i < Size; i++)
        {
            (Lower[i], Upper[i]) = _kinds[i] switch
            {
                ParameterKind.Resistance => (low, high),
                ParameterKind.Capacitance => (-high - _highest.Log, -low - _lowest.Log),
                ParameterKind.ConstantPhase => (-high - Math.Max(_highest.Log, 0), -low - Math.Min(_lowest.Log, 0)),
                ParameterKind.Inductance => (low - _highest.Log, high - _lowest.Log),
                ParameterKind.Warburg => (low + (_lowest.Log / 2), high + (_highest.Log / 2)),
                ParameterKind.Time => (-_highest.Log - TimeMargin, TimeMargin - _lowest.Log),
                ParameterKind.Exponent => (LowestExponent, 1),
                _ => (-4 * Math.PI, 4 * Math.PI),
            };
        }
    }

    public void ToValues(ReadOnlySpan<double> point, Span<double> values)
    {
        for (var i = 0; i < Size; i++)
        {
            values[i] = IsLogarithmic(i) ? Math.Exp(point[i]) : point[i] * Slope(i, 0);
        }
    }

    public void ToPoint(ReadOnlySpan<double> values, Span<double> point)
    {
        for (var i = 0; i < Size; i++)
        {
            point[i] = Math.Clamp(IsLogarithmic(i) ? Math.Log(values[i]) : values[i] / Slope(i, 0), Lower[i], Upper[i]);
        }
    }

    /// <summary>The derivative of a parameter's value by its coordinate.</summary>
    public double Slope(int parameter, double value) =>
        IsLogarithmic(parameter) ? value : _kinds[parameter] == ParameterKind.Delay ? 1 / _highest.Value : 1;

    /// <summary>
    /// The sum of squared residuals, or infinity. The Jacobian is written column by column; both spans may be empty.
    /// </summary>
    public double Evaluate(ReadOnlySpan<double> point, Span<double> residuals = default, Span<double> jacobian = default)
    {
        Span<double> values = stackalloc double[Size];
        Span<Complex> gradient = stackalloc Complex[Size];
        ToValues(point, values);
        var cost = 0.0;
        for (var i = 0; i < _omegas.Length; i++)
        {
            var residual = (Model.Evaluate(_omegas[i], values, gradient) - _measured[i]) * _weights[i];
            cost += Elements.SquaredModulus(residual);
            if (!residuals.IsEmpty)
            {
                (residuals[2 * i], residuals[(2 * i) + 1]) = (residual.Real, residual.Imaginary);
            }

            for (var k = 0; k < gradient.Length && !jacobian.IsEmpty; k++)
            {
                var slope = gradient[k] * (_weights[i] * Slope(k, values[k]));
                (jacobian[(k * Rows) + (2 * i)], jacobian[(k * Rows) + (2 * i) + 1]) = (slope.Real, slope.Imaginary);
            }
        }

        return double.IsFinite(cost) ? cost : double.PositiveInfinity;
    }

    private bool IsLogarithmic(int parameter) => _kinds[parameter] is not (ParameterKind.Exponent or ParameterKind.Delay);
}
