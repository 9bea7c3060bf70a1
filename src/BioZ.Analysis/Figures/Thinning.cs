using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Figures;

/// <summary>Reduces a line to as many points as a plot can show, and keeps its extremes and its gaps.</summary>
/// <remarks>
/// A track's own values come already binned, as a reader's envelope, which is as quick for a day as for a second. Values that
/// are worked out go through <see cref="PlotBin"/>.
/// </remarks>
public static class Thinning
{
    /// <summary>The least and the greatest point of each of at most so many bins, with a break where a bin has a gap.</summary>
    /// <param name="points">From left to right. A Y that is not finite is a gap.</param>
    /// <param name="bins">A line of no more points than this is returned whole.</param>
    public static IReadOnlyList<(double X, double Y)> Of(IReadOnlyList<(double X, double Y)> points, int bins)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(bins);
        var (line, length) = (new List<(double X, double Y)>(), (points.Count + bins - 1) / bins);
        for (var start = 0; start < points.Count; start += length)
        {
            var bin = default(PlotBin);
            for (var index = start; index < Math.Min(points.Count, start + length); index++)
            {
                bin.Add(points[index].X, points[index].Y);
            }

            bin.AppendTo(line);
        }

        return line;
    }

    /// <summary>The line through an envelope of a track.</summary>
    /// <param name="envelope">As a track reader gives it.</param>
    /// <param name="placeOf">A row's place on the horizontal axis.</param>
    public static IReadOnlyList<(double X, double Y)> Of(IReadOnlyList<EnvelopeBin> envelope, Func<long, double> placeOf)
    {
        var line = new List<(double X, double Y)>(2 * envelope.Count);
        foreach (var (index, bin) in envelope.Index())
        {
            // An envelope does not say which extreme came first. The nearer does, so that a slope is not drawn as a saw.
            var isFalling = index > 0 && envelope[index - 1].Min + envelope[index - 1].Max > bin.Min + bin.Max;
            line.Add((placeOf(bin.FirstRow), isFalling ? bin.Max : bin.Min));
            if (!bin.IsGap && bin.EndRow - bin.FirstRow > 1)
            {
                line.Add((placeOf(bin.EndRow - 1), isFalling ? bin.Min : bin.Max));
            }
        }

        return line;
    }

    /// <summary>
    /// The same against session time. The line also breaks where stamped rows are too far apart to be without a gap.
    /// </summary>
    public static IReadOnlyList<(double X, double Y)> Of(ITrackReader reader, Track track, IReadOnlyList<EnvelopeBin> envelope)
    {
        var (line, lastRow) = (new List<(double X, double Y)>(), 0.0);
        foreach (var (row, value) in Of(envelope, row => row))
        {
            var timeS = reader.TimeS(track, (long)row);
            if (track.Axis == TrackAxis.Stamped && line is [.., var last] && timeS - last.X > (row - lastRow) * track.StampReachS)
            {
                line.Add((last.X, double.NaN));
            }

            line.Add((timeS, value));
            lastRow = row;
        }

        return line;
    }

    /// <summary>The bins' means as a line, in a band that reaches their extremes. An empty bin breaks it.</summary>
    internal static Series MeansOf(IEnumerable<PlotBin> bins, string name, ThemeColour colour)
    {
        var (means, band) = (new List<(double X, double Y)>(), new List<(double Low, double High)>());
        foreach (var bin in bins)
        {
            if (bin.Count > 0 || means is [.., (_, not double.NaN)])
            {
                means.Add(bin.Count > 0 ? bin.Mean : (means[^1].X, double.NaN));
                band.Add(bin.Count > 0 ? (bin.Least.Y, bin.Most.Y) : (double.NaN, double.NaN));
            }
        }

        return new Series(name, means, colour) { Band = band };
    }
}
