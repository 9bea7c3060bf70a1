using System.Numerics.Tensors;

namespace BioZ.Impedance.Fitting;

/// <summary>
/// Levenberg-Marquardt within bounds, allocating nothing. It serves the two places that run thousands of small fits a second:
/// live frames, and the trial starts of a search.
/// </summary>
internal sealed class Descent(FitProblem problem)
{
    private const double LongestStep = 3;
    private const double LeastDamping = 1e-14;

    private readonly int _size = problem.Size;
    private readonly double[] _residuals = new double[problem.Rows];
    private readonly double[] _jacobian = new double[problem.Rows * problem.Size];
    private readonly double[] _curvature = new double[problem.Size * problem.Size];
    private readonly double[] _factor = new double[problem.Size * problem.Size];
    private readonly double[] _gradient = new double[problem.Size];
    private readonly bool[] _held = new bool[problem.Size];

    /// <summary>Whether the last run stopped because it could gain no more.</summary>
    public bool Converged { get; private set; }

    /// <summary>Moves the point downhill until a step would gain less than the tolerance, as a share of the cost.</summary>
    /// <returns>The cost at the final point.</returns>
    public double Run(Span<double> point, int maxSteps, double tolerance, double damping = 1e-2)
    {
        Span<double> trial = stackalloc double[_size];
        var cost = problem.Evaluate(point, _residuals, _jacobian);
        Linearise(point);
        var growth = 2.0;
        Converged = false;
        for (var step = 0; step < maxSteps && double.IsFinite(cost); step++)
        {
            var expected = Propose(point, damping, trial, out var unbounded);
            var negligible = (tolerance * cost) + 1e-28;

            // Heavy damping makes any step small, so the verdict needs a failed step or one that is barely damped.
            if (unbounded <= negligible && (growth > 2 || UndampedGain(point) <= negligible))
            {
                Converged = true;
                break;
            }

            var trialCost = expected > 0 ? problem.Evaluate(trial, _residuals, _jacobian) : double.PositiveInfinity;
            if (trialCost < cost)
            {
                // Nielsen's rule: the better the linear prediction was, the less damping.
                var agreement = (2 * (cost - trialCost) / expected) - 1;
                damping = Math.Max(LeastDamping, damping * Math.Max(0.1, 1 - (agreement * agreement * agreement)));
                (cost, growth) = (trialCost, 2);
                trial.CopyTo(point);
                Linearise(point);
            }
            else
            {
                (damping, growth) = (damping * growth * 2, growth * 2);
            }
        }

        return cost;
    }

    /// <summary>A coordinate's variance at the last run's final point, for residuals of unit variance.</summary>
    public double Variance(int coordinate)
    {
        Span<double> column = stackalloc double[_size];
        column[coordinate] = 1;
        return !_held[coordinate] && Solve(LeastDamping, column) ? column[coordinate] : double.PositiveInfinity;
    }

    private void Linearise(ReadOnlySpan<double> point)
    {
        var rows = problem.Rows;
        for (var i = 0; i < _size; i++)
        {
            var column = _jacobian.AsSpan(i * rows, rows);
            _gradient[i] = TensorPrimitives.Dot<double>(column, _residuals);
            _held[i] = _gradient[i] > 0 ? point[i] <= problem.Lower[i] : point[i] >= problem.Upper[i];
            for (var j = 0; j <= i; j++)
            {
                _curvature[(i * _size) + j] = _curvature[(j * _size) + i] = TensorPrimitives.Dot<double>(
                    column, _jacobian.AsSpan(j * rows, rows));
            }
        }
    }

    /// <summary>The next point to try, and the gain that the linear model expects there and without limits on the step.</summary>
    private double Propose(ReadOnlySpan<double> point, double damping, Span<double> trial, out double unboundedGain)
    {
        Span<double> step = stackalloc double[_size];
        for (var i = 0; i < _size; i++)
        {
            step[i] = _held[i] ? 0 : -_gradient[i];
        }

        if (!Solve(damping, step))
        {
            unboundedGain = double.PositiveInfinity;
            return 0;
        }

        unboundedGain = Gain(step);
        var shortening = Math.Min(1, LongestStep / Math.Abs(TensorPrimitives.MaxMagnitude<double>(step)));
        for (var i = 0; i < _size; i++)
        {
            trial[i] = Math.Clamp(point[i] + (shortening * step[i]), problem.Lower[i], problem.Upper[i]);
            step[i] = trial[i] - point[i];
        }

        return Gain(step);
    }

    private double UndampedGain(ReadOnlySpan<double> point)
    {
        Propose(point, 1e-9, stackalloc double[_size], out var gain);
        return gain;
    }

    private double Gain(ReadOnlySpan<double> step)
    {
        var gain = 0.0;
        for (var i = 0; i < _size; i++)
        {
            gain -= step[i] * ((2 * _gradient[i]) + TensorPrimitives.Dot(_curvature.AsSpan(i * _size, _size), step));
        }

        return gain;
    }

    /// <summary>
    /// Solves the damped normal equations in place by Cholesky's method, leaving out coordinates held on a bound.
    /// </summary>
    private bool Solve(double damping, Span<double> vector)
    {
        for (var i = 0; i < _size; i++)
        {
            var row = _factor.AsSpan(i * _size, _size);
            for (var j = 0; j <= i; j++)
            {
                var sum = _held[i] || _held[j] ? (i == j ? 1 : 0) : _curvature[(i * _size) + j] + (i == j ? damping : 0);
                for (var k = 0; k < j; k++)
                {
                    sum -= row[k] * _factor[(j * _size) + k];
                }

                row[j] = i == j ? Math.Sqrt(sum) : sum / _factor[(j * _size) + j];
                vector[i] = i == j ? vector[i] / row[i] : vector[i] - (row[j] * vector[j]);
            }
        }

        for (var i = _size - 1; i >= 0; i--)
        {
            for (var k = i + 1; k < _size; k++)
            {
                vector[i] -= _factor[(k * _size) + i] * vector[k];
            }

            vector[i] /= _factor[(i * _size) + i];
        }

        return double.IsFinite(TensorPrimitives.Sum<double>(vector));
    }
}
