using MathNet.Numerics.LinearAlgebra;

namespace BioZ.Impedance.Fitting;

/// <summary>Standard errors from the covariance s² (JᵀJ)⁻¹ at a minimum, and what the data leave open.</summary>
internal sealed class FitUncertainty
{
    /// <summary>A direction whose singular value is below this changes the fit by less than rounding does.</summary>
    private const double Unseen = 1e-8;

    private readonly FitProblem _problem;
    private readonly double[] _point;
    private readonly bool[] _atBound;
    private readonly Vector<double> _singularValues;
    private readonly Matrix<double> _directions;
    private readonly double _residualVariance;

    public FitUncertainty(FitProblem problem, double[] values)
    {
        (_problem, _point) = (problem, new double[problem.Size]);
        problem.ToPoint(values, _point);
        _atBound = [.. _point.Select((at, i) => Math.Min(at - problem.Lower[i], problem.Upper[i] - at) < 1e-9)];

        var storage = new double[problem.Rows * problem.Size];
        var cost = problem.Evaluate(_point, jacobian: storage);
        var jacobian = Matrix<double>.Build.Dense(problem.Rows, problem.Size, storage);
        jacobian.ClearColumns([.. Enumerable.Range(0, problem.Size).Where(i => _atBound[i])]);

        // The thin QR first spares the decomposition a square matrix as large as the spectrum.
        var decomposition = jacobian.QR(MathNet.Numerics.LinearAlgebra.Factorization.QRMethod.Thin).R.Svd();
        (_singularValues, _directions) = (decomposition.S, decomposition.VT);
        var freedom = problem.Rows - _atBound.Count(held => !held);
        _residualVariance = freedom > 0 ? cost / freedom : double.NaN;
    }

    public FittedValue Parameter(int index, double value)
    {
        var parameter = _problem.Model.Parameters[index];
        if (_atBound[index])
        {
            return new FittedValue(parameter.Name, parameter.Unit, value, null, FitConcern.AtBound);
        }

        // On these scales, 1 is an error as large as the value, or a radian of delay.
        var error = Error(Vector<double>.Build.Dense(_point.Length, i => i == index ? 1 : 0));
        var tooLarge = parameter.Kind == ParameterKind.Exponent ? 0.25 : 1;
        return Describe(parameter.Name, parameter.Unit, value, error * _problem.Slope(index, value), error > tooLarge);
    }

    /// <summary>Propagates the covariance to first order.</summary>
    public FittedValue Derived(DerivedQuantity quantity, double[] values)
    {
        const double Step = 1e-6;
        var value = quantity.Of(values);
        var slopes = Vector<double>.Build.Dense(values.Length, i =>
        {
            var moved = values.ToArray();
            moved[i] += Step * _problem.Slope(i, values[i]);
            return (quantity.Of(moved) - value) / Step / value;
        });
        var kinds = _problem.Model.Parameters.Select(parameter => parameter.Kind);
        if (kinds.Where((kind, i) => _atBound[i] && kind != ParameterKind.Exponent && Math.Abs(slopes[i]) > 1e-3).Any())
        {
            return new FittedValue(quantity.Name, quantity.Unit, value, null, FitConcern.AtBound);
        }

        slopes.MapIndexedInplace((i, slope) => _atBound[i] ? 0 : slope);
        var error = slopes.ForAll(double.IsFinite) ? Error(slopes) : double.PositiveInfinity;
        return Describe(quantity.Name, quantity.Unit, value, error * value, error > 1);
    }

    private static FittedValue Describe(string name, string unit, double value, double error, bool undetermined) =>
        new(name, unit, value, double.IsFinite(error) ? error : null, undetermined ? FitConcern.Undetermined : FitConcern.None);

    /// <summary>Infinite along a direction that the data do not see; NaN when no degree of freedom is left.</summary>
    private double Error(Vector<double> slopes)
    {
        var variance = 0.0;
        foreach (var (k, share) in (_directions * slopes).Index())
        {
            if (_singularValues[k] > Unseen)
            {
                variance += Math.Pow(share / _singularValues[k], 2);
            }
            else if (Math.Abs(share) > 1e-4)
            {
                return double.PositiveInfinity;
            }
        }

        return Math.Sqrt(variance * _residualVariance);
    }
}
