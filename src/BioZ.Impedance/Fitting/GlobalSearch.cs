using BioZ.Impedance.Spectra;

namespace BioZ.Impedance.Fitting;

/// <summary>Looks for the deepest minimum: many short descents from scattered starts, then hops from the best of them.</summary>
internal sealed class GlobalSearch
{
    private const int MaxPoints = 80;
    private const int ScoutSteps = 40;
    private const int FullSteps = 400;
    private const int Finalists = 6;
    private const double ExactCost = 1e-22;

    private readonly FitProblem _problem;
    private readonly Descent _descent;
    private readonly StartSampler _sampler;
    private readonly CancellationToken _cancellation;

    /// <param name="ascending">Sorted by frequency. A long spectrum is thinned evenly for the search.</param>
    public GlobalSearch(Spectrum ascending, ImpedanceModel model, FitWeighting weighting, CancellationToken cancellation)
    {
        var count = Math.Min(ascending.Count, MaxPoints);
        var kept = Enumerable.Range(0, count).Select(i => (int)((long)i * (ascending.Count - 1) / Math.Max(1, count - 1)))
            .ToList();
        _problem = new FitProblem(model, [.. kept.Select(i => ascending.FrequenciesHz[i])]);
        _problem.Load([.. kept.Select(i => ascending.ImpedancesOhms[i])], weighting);
        (_descent, _sampler, _cancellation) = (new Descent(_problem), new StartSampler(ascending), cancellation);
    }

    /// <summary>The parameter values of the best few minima, best first.</summary>
    public List<double[]> Run()
    {
        var effort = Math.Clamp(3 * _problem.Size * _problem.Size, 24, 300);
        var scouts = Enumerable.Range(0, effort).Select(_ => Descend(Draw(), ScoutSteps, 1e-4)).OrderBy(found => found.Cost);
        var best = Distinct(Distinct(scouts, 2 * Finalists).Select(found => Descend(found.Point, FullSteps, 1e-9)), Finalists);

        // A local minimum usually has most parts right and one or two idle or swapped, so only some values are drawn anew.
        for (int hops = 0, idle = 0; idle < effort && hops < 4 * effort && best[0].Cost > ExactCost; hops++, idle++)
        {
            var parent = best[_sampler.Index(1 + _sampler.Index(best.Count))];
            var hop = Descend(Mutate(parent.Point), ScoutSteps, 1e-4);
            if (hop.Cost < 1.2 * parent.Cost && !best.Any(known => IsSame(known.Cost, hop.Cost)))
            {
                hop = Descend(hop.Point, FullSteps, 1e-7);
                idle = hop.Cost < 0.999 * best[0].Cost ? 0 : idle;
                best = Distinct([.. best, hop], Finalists);
            }
        }

        return [.. best.Select(found =>
        {
            var values = new double[_problem.Size];
            _problem.ToValues(found.Point, values);
            return values;
        })];
    }

    private static bool IsSame(double cost, double other) => Math.Abs(cost - other) <= 5e-4 * cost;

    private static List<(double[] Point, double Cost)> Distinct(IEnumerable<(double[] Point, double Cost)> minima, int count)
    {
        var kept = new List<(double[] Point, double Cost)>();
        foreach (var found in minima.OrderBy(found => found.Cost))
        {
            if (kept.Count < count && (kept.Count == 0 || !IsSame(kept[^1].Cost, found.Cost)))
            {
                kept.Add(found);
            }
        }

        return kept;
    }

    private double[] Draw()
    {
        var point = new double[_problem.Size];
        _problem.Model.Guess(_sampler, point);
        _problem.ToPoint(point, point);
        return point;
    }

    private double[] Mutate(double[] parent)
    {
        var (child, fresh) = (parent.ToArray(), Draw());
        for (var runs = 1 + _sampler.Index(2); runs > 0; runs--)
        {
            var start = _sampler.Index(child.Length);
            Array.Copy(fresh, start, child, start, Math.Min(1 + _sampler.Index(4), child.Length - start));
        }

        return child;
    }

    private (double[] Point, double Cost) Descend(double[] point, int steps, double tolerance)
    {
        _cancellation.ThrowIfCancellationRequested();
        return (point, _descent.Run(point, steps, tolerance, damping: 0.1));
    }
}
