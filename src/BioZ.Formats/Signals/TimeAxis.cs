using System.Globalization;

namespace BioZ.Formats.Signals;

/// <summary>The even sampling behind a table's time column, which may be rounded, jittered, or have rows missing.</summary>
/// <param name="Places">Each row's sample number.</param>
internal sealed record TimeAxis(double RateHz, double[] Places)
{
    private const int Neighbours = 32;

    /// <param name="timesS">Never falling, the last later than the first.</param>
    public static TimeAxis Fit(IReadOnlyList<double> timesS, List<string> warnings)
    {
        double[] steps = [.. timesS.Skip(1).Select((timeS, row) => timeS - timesS[row])];
        var (places, runs) = CountExactSteps(steps) is { } exact ? (exact, [0]) : CountRows(steps);
        var periodS = Slope(timesS, places, runs);
        var shift = 0.0;
        foreach (var (from, to) in runs.Zip([.. runs.Skip(1), places.Length]))
        {
            var offset = Enumerable.Range(from, to - from).Average(row => ((timesS[row] - timesS[0]) / periodS) - places[row]);
            shift = from == 0 ? offset : shift;
            var move = from == 0 ? 0 : Math.Max(Math.Round(offset - shift), places[from - 1] + 1 - places[from]);
            for (var row = from; row < to; row++)
            {
                places[row] += move;
            }
        }

        var worstS = places.Select((place, row) => Math.Abs(timesS[row] - timesS[0] - ((place + shift) * periodS))).Max();
        var coarsestS = steps.Where((_, row) => places[row + 1] - places[row] <= 1).DefaultIfEmpty().Max();
        if (worstS > 1.5 * Math.Max(periodS, coarsestS))
        {
            warnings.Add(string.Create(
                CultureInfo.InvariantCulture,
                $"The rows are not evenly spaced in time: read at {1 / periodS:G6} Hz, "
                + $"they lie up to {worstS:G2} s from their stated times."));
        }

        // A round rate is taken where the column cannot tell it from the fitted one.
        var doubtHz = Math.Min(0.5 * periodS, 2 * worstS + 1e-9) / (timesS[^1] - timesS[0]) / periodS;
        var rateHz = Enumerable.Range(1, 17)
            .Select(digits =>
                double.Parse((1 / periodS).ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))
            .First(round => Math.Abs(round - (1 / periodS)) <= doubtHz);
        return new TimeAxis(rateHz, places);
    }

    /// <summary>Null unless nearly all steps are equal and the others are multiples of them.</summary>
    private static double[]? CountExactSteps(double[] steps)
    {
        double[] sample = [.. steps.Where((_, row) => row % ((steps.Length / 1000) + 1) == 0).Order()];
        var (usual, places, plain) = (sample[(sample.Length - 1) / 2], new double[steps.Length + 1], 0);
        for (var row = 0; row < steps.Length; row++)
        {
            var count = Math.Round(steps[row] / usual);
            if (!(Math.Abs((steps[row] / usual) - count) < 1e-3))
            {
                return null;
            }

            (places[row + 1], plain) = (places[row] + count, plain + (count == 1 ? 1 : 0));
        }

        return plain >= 0.98 * steps.Length - 1 ? places : null;
    }

    /// <summary>Takes the rows as successive samples. A step far longer than those around it starts a new run.</summary>
    private static (double[] Places, List<int> Runs) CountRows(double[] steps)
    {
        (double Step, int Row)[] moves = [.. steps.Select((step, row) => (step, row + 1)).Where(move => move.step > 0)];
        List<int> runs = [0];
        for (var index = 0; index < moves.Length; index++)
        {
            var (from, to) = (Math.Max(0, index - Neighbours), Math.Min(moves.Length, index + Neighbours + 1));
            var (alike, allowed) = (0, 1 + ((to - from) / 16));
            for (var other = from; other < to && alike <= allowed; other++)
            {
                alike += 1.6 * moves[other].Step > moves[index].Step ? 1 : 0;
            }

            if (alike <= allowed && to - from > 2)
            {
                runs.Add(moves[index].Row);
            }
        }

        return ([.. Enumerable.Range(0, steps.Length + 1).Select(row => (double)row)], runs);
    }

    /// <summary>The least-squares period, each run having its own origin.</summary>
    private static double Slope(IReadOnlyList<double> timesS, double[] places, List<int> runs)
    {
        double product = 0, square = 0;
        foreach (var (from, to) in runs.Zip([.. runs.Skip(1), places.Length]))
        {
            var middle = places[from..to].Average();
            for (var row = from; row < to; row++)
            {
                product += (places[row] - middle) * (timesS[row] - timesS[from]);
                square += (places[row] - middle) * (places[row] - middle);
            }
        }

        return product > 0 ? product / square : (timesS[^1] - timesS[0]) / (places.Length - 1);
    }
}
