using BioZ.Impedance.Spectra;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace BioZ.Impedance.Fitting;

public enum FitWeighting
{
    /// <summary>Each residual is divided by the measured modulus, so that every point counts alike.</summary>
    Modulus,

    /// <summary>Residuals count in ohms, so that the largest impedances count most.</summary>
    Unit,
}

/// <summary>Fits any model to a spectrum, with no starting guess. The same points, in any order, give the same answer.</summary>
public static class SpectrumFitter
{
    public const int MaxPoints = 20_000;

    /// <exception cref="InvalidRequestException">
    /// The spectrum has too few points for the model, too many, or absurd values.
    /// </exception>
    public static SpectrumFit Fit(
        Spectrum spectrum, ImpedanceModel model, FitWeighting weighting = FitWeighting.Modulus,
        CancellationToken cancellation = default)
    {
        Require(spectrum, (model.Parameters.Count + 1) / 2, $"The model {model.Name}");
        var points = spectrum.FrequenciesHz.Zip(spectrum.ImpedancesOhms)
            .OrderBy(point => (point.First, point.Second.Real, point.Second.Imaginary)).ToList();
        var ascending = new Spectrum(points.Select(point => point.First), points.Select(point => point.Second));
        var problem = new FitProblem(model, ascending.FrequenciesHz.AsSpan());
        problem.Load(ascending.ImpedancesOhms.AsSpan(), weighting);

        var descent = new Descent(problem);
        var values = new GlobalSearch(ascending, model, weighting, cancellation).Run();
        var best = values.Select(start =>
        {
            cancellation.ThrowIfCancellationRequested();
            problem.ToPoint(start, start);
            return (Point: start, Cost: descent.Run(start, maxSteps: 100, tolerance: 1e-10));
        }).MinBy(found => found.Cost).Point;

        best = Refine(problem, best);
        SettleOnBounds(problem, best);
        problem.ToValues(best, best);
        model.OrderArcs(best);
        return new SpectrumFit(spectrum, model, weighting, best, new FitUncertainty(problem, best));
    }

    internal static void Require(Spectrum spectrum, int frequencies, string who)
    {
        var distinct = spectrum.FrequenciesHz.Distinct().Count();
        if (distinct < frequencies || spectrum.Count > MaxPoints)
        {
            throw new InvalidRequestException(distinct < frequencies
                ? $"{who} needs at least {frequencies} frequencies and the spectrum has {distinct}: measure or select more."
                : $"The spectrum has {spectrum.Count} points and the limit is {MaxPoints}: select a narrower band.");
        }

        foreach (var (hertz, ohms) in spectrum.FrequenciesHz.Zip(spectrum.ImpedancesOhms))
        {
            if (!FitProblem.IsInRange(hertz) || !FitProblem.IsInRange(ohms.Magnitude))
            {
                var point = FormattableString.Invariant($"{ohms.Magnitude:G3} Ω at {hertz:G4} Hz");
                throw new InvalidRequestException(
                    $"The point of {point} is outside 1e-15 to 1e18: check the units, or leave it out.");
            }
        }
    }

    /// <summary>The final minimisation, by MathNet over all points.</summary>
    private static double[] Refine(FitProblem problem, double[] start)
    {
        var vectors = Vector<double>.Build;
        var objective = ObjectiveFunction.NonlinearModel(
            (point, _) =>
            {
                var residuals = new double[problem.Rows];
                problem.Evaluate(point.ToArray(), residuals);
                return vectors.Dense(residuals);
            },
            (point, _) =>
            {
                var jacobian = new double[problem.Rows * problem.Size];
                problem.Evaluate(point.ToArray(), jacobian: jacobian);
                return Matrix<double>.Build.Dense(problem.Rows, problem.Size, jacobian);
            },
            vectors.Dense(problem.Rows),
            vectors.Dense(problem.Rows));
        try
        {
            var found = new LevenbergMarquardtMinimizer(
                initialMu: 1e-9, stepTolerance: 1e-12, functionTolerance: 1e-28, maximumIterations: 200)
                .FindMinimum(objective, start, problem.Lower, problem.Upper).MinimizingPoint.ToArray();
            return problem.Evaluate(found) < problem.Evaluate(start) ? found : start;
        }
        catch (NonConvergenceException)
        {
            // MathNet's own covariance can fail for a degenerate model, whose start is already a minimum.
            return start;
        }
    }

    /// <summary>
    /// A logarithm only creeps towards zero or infinity. If just one bound fits as well, the parameter is put there.
    /// </summary>
    private static void SettleOnBounds(FitProblem problem, double[] point)
    {
        var allowed = (problem.Evaluate(point) * (1 + 1e-7)) + 1e-24;
        for (var i = 0; i < point.Length; i++)
        {
            var found = point[i];
            var asGood = new[] { problem.Lower[i], problem.Upper[i] }.Where(bound =>
            {
                point[i] = bound;
                return problem.Evaluate(point) <= allowed;
            }).ToList();
            point[i] = asGood.Count == 1 ? asGood[0] : found;
        }
    }
}
