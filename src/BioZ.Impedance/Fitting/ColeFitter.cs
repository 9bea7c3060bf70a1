using System.Numerics;

namespace BioZ.Impedance.Fitting;

/// <summary>
/// Fits the Cole model, weighted by modulus, to frame after frame of one channel. It allocates nothing after construction, takes
/// a bounded number of steps, and starts from the previous frame's result when that helps. Use one per channel, on one thread.
/// </summary>
public sealed class ColeFitter
{
    public const int MinTones = 3;

    private const int MaxSteps = 60;
    private const int GridSize = 12;
    private const double GridAlpha = 0.75;

    /// <summary>How many noise variances an arc must explain beyond a plain resistor: an F statistic of 10.</summary>
    private const double LeastGain = 30;

    private readonly FitProblem _problem;
    private readonly Descent _descent;
    private readonly double[] _gridTaus;
    private readonly Complex[] _gridArcs;
    private readonly double[] _point = new double[4];
    private double _previousCost = double.NaN;

    /// <exception cref="InvalidRequestException">
    /// There are fewer than <see cref="MinTones"/> different, positive frequencies.
    /// </exception>
    public ColeFitter(ReadOnlySpan<double> frequenciesHz)
    {
        var hertz = frequenciesHz.ToArray();
        if (hertz.Distinct().Count() < MinTones || !hertz.All(FitProblem.IsInRange))
        {
            throw new InvalidRequestException($"A Cole fit needs at least {MinTones} different tones: add tones.");
        }

        _problem = new FitProblem(ColeModel.Plain, hertz);
        _descent = new Descent(_problem);
        var (longest, shortest) = (3 / (Math.Tau * hertz.Min()), 1 / (3 * Math.Tau * hertz.Max()));
        _gridTaus = [.. Enumerable.Range(0, GridSize).Select(i => shortest * Math.Pow(longest / shortest, i / (GridSize - 1.0)))];
        _gridArcs =
            [.. _gridTaus.SelectMany(tau => hertz.Select(tone => ColeModel.Plain.ImpedanceAt(tone, [1, 0, tau, GridAlpha])))];
    }

    /// <summary>Forgets the previous frame.</summary>
    public void Reset() => _previousCost = double.NaN;

    /// <param name="impedancesOhms">One for each tone, in the constructor's order.</param>
    /// <returns>False if a value is zero or not finite.</returns>
    public bool TryFit(ReadOnlySpan<Complex> impedancesOhms, out ColeFit fit)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(impedancesOhms.Length, _problem.Rows / 2);
        fit = default;
        foreach (var ohms in impedancesOhms)
        {
            if (!FitProblem.IsInRange(Math.Sqrt(Elements.SquaredModulus(ohms))))
            {
                return false;
            }
        }

        _problem.Load(impedancesOhms, FitWeighting.Modulus);
        var cost = double.IsNaN(_previousCost) ? double.NaN : _descent.Run(_point, MaxSteps, 1e-7, damping: 1e-6);

        // A sudden rise of the residual means that the load has changed, and the old arc may be the wrong place to start.
        if (!(cost <= (10 * _previousCost) + 1e-12 && IsDetermined(impedancesOhms, cost)))
        {
            StartFromGrid(impedancesOhms);
            cost = _descent.Run(_point, MaxSteps, 1e-7, damping: 1e-4);
        }

        Span<double> values = stackalloc double[4];
        _problem.ToValues(_point, values);
        var rms = Math.Sqrt(cost / impedancesOhms.Length);
        fit = new ColeFit(values[0], values[1], values[2], values[3], rms, IsDetermined(impedancesOhms, cost));
        _previousCost = fit.IsDetermined ? cost : double.NaN;
        return true;
    }

    private bool IsDetermined(ReadOnlySpan<Complex> measured, double cost)
    {
        double ones = 0, values = 0;
        for (var i = 0; i < measured.Length; i++)
        {
            var weight = _problem.Weights[i] * _problem.Weights[i];
            (ones, values) = (ones + weight, values + (weight * measured[i].Real));
        }

        var resistorCost = measured.Length - (values * values / ones);

        // The floor is the rounding of float32 samples; without it an exact resistor would seem to fix tau.
        var variance = Math.Max(cost / (_problem.Rows - 4), 1e-14);
        return _descent.Converged && _point[0] > _point[1] && resistorCost - cost > LeastGain * variance
            && variance * Math.Max(_descent.Variance(0), Math.Max(_descent.Variance(1), _descent.Variance(2))) < 1;
    }

    /// <summary>
    /// For a given tau and alpha the two resistances follow by linear least squares; the best of a few taus is the start.
    /// </summary>
    private void StartFromGrid(ReadOnlySpan<Complex> measured)
    {
        var weights = _problem.Weights;
        Span<double> start = [1 / weights[0], 0.5 / weights[0], _gridTaus[GridSize / 2], GridAlpha];
        var mostExplained = 0.0;
        for (var k = 0; k < GridSize; k++)
        {
            double ones = 0, arcs = 0, arcSquares = 0, values = 0, products = 0;
            for (var i = 0; i < measured.Length; i++)
            {
                var (arc, weight) = (_gridArcs[(k * measured.Length) + i], weights[i] * weights[i]);
                ones += weight;
                arcs += weight * arc.Real;
                arcSquares += weight * Elements.SquaredModulus(arc);
                values += weight * measured[i].Real;
                products += weight * ((arc.Real * measured[i].Real) + (arc.Imaginary * measured[i].Imaginary));
            }

            var span = ((ones * products) - (arcs * values)) / ((ones * arcSquares) - (arcs * arcs));
            var floor = (values - (span * arcs)) / ones;
            var explained = (floor * values) + (span * products);
            if (explained > mostExplained)
            {
                var least = 0.05 / Math.Sqrt(ones / measured.Length);
                (mostExplained, start[0], start[1], start[2]) =
                    (explained, Math.Max(floor + span, least), Math.Max(floor, least), _gridTaus[k]);
            }
        }

        _problem.ToPoint(start, _point);
    }
}
