using BioZ.Analysis;
using BioZ.Analysis.Cole;
using BioZ.Impedance.Fitting;

namespace BioZ.Web.Spectra;

/// <summary>The four Cole parameters of a course, one above the other.</summary>
internal static class ColeFigure
{
    private const int MaxBins = 1000;

    private static readonly (string Title, Func<ColeFit, double> Value)[] Strips =
    [
        ("R0 (Ω)", fit => fit.R0Ohms), ("R∞ (Ω)", fit => fit.RinfOhms), ("τ (s)", fit => fit.TauS), ("α", fit => fit.Alpha),
    ];

    public static object Of(ColeCourse course, Stretch visible)
    {
        double Place(long row) => course.IsImported ? row + 1 : row / course.RateHz;
        var (tickvals, ticktext) = course.IsImported ? default : SessionTime.Ticks(visible.FromS, visible.ToS);
        var layout = new Dictionary<string, object>
        {
            // As the review page's time plot, so that the two line up.
            ["margin"] = new { l = 76, r = 24, t = 12, b = 42 },
            ["xaxis"] = new
            {
                title = new { text = course.IsImported ? "Spectrum number" : "Time since the start (h:min:s)" },
                anchor = $"y{Strips.Length}",
                range = course.IsImported ? new[] { visible.FromS + 0.5, visible.ToS + 0.5 } : [visible.FromS, visible.ToS],
                tickvals,
                ticktext,
                dtick = course.IsImported && visible.LengthS < 10 ? 1 : (int?)null,
                exponentformat = "none",
                fixedrange = true,
                zeroline = false,
            },
        };
        var data = new List<object>();
        foreach (var (strip, (title, value)) in Strips.Index())
        {
            var (axis, top) = (strip == 0 ? "" : $"{strip + 1}", 1 - ((double)strip / Strips.Length));
            var points = Extremes(course.Fits, value).ToList();
            layout[$"yaxis{axis}"] = new
            {
                title = new { text = title },
                domain = new[] { top - 0.2, top },
                range = RangeOf([.. points.Select(point => point.Value).OfType<double>()]),
                nticks = 4,
                fixedrange = true,
            };

            // A line cannot show a value that has no neighbour, so that gets a dot.
            bool IsAlone(int at) =>
                points.ElementAtOrDefault(at - 1).Value is null && points.ElementAtOrDefault(at + 1).Value is null;
            var needsDots = points.Count <= 200 || points.Index().Any(each => each.Item.Value is not null && IsAlone(each.Index));
            data.Add(new
            {
                name = title,
                x = points.Select(point => Place(point.Row)),
                y = points.Select(point => (float?)point.Value),
                yaxis = $"y{axis}",
                mode = course.IsImported ? "markers" : needsDots ? "lines+markers" : "lines",
                line = new { color = "var(--accent)", width = 1 },
                marker = new { size = points.Count <= 200 ? 5 : 3, color = "var(--accent)" },
            });
        }

        return new { data, layout, config = new { displayModeBar = false } };
    }

    /// <summary>The extremes of each of a thousand parts, in order, with a break where a part lacks some.</summary>
    internal static IEnumerable<(long Row, double? Value)> Extremes(
        IReadOnlyList<(long Row, ColeFit? Fit)> fits, Func<ColeFit, double> value)
    {
        var points = fits.Select(each => (each.Row, Value: each.Fit is { } fit ? value(fit) : (double?)null));
        return points.Chunk(Math.Max(1, (fits.Count + MaxBins - 1) / MaxBins)).SelectMany(part =>
            new[] { part.MinBy(point => point.Value), part.MaxBy(point => point.Value) }
                .Concat(part.Where(point => point.Value is null).Take(1)).Distinct().OrderBy(point => point.Row));
    }

    /// <summary>At least a thousandth of the value, or a steady parameter's rounding would look like a change.</summary>
    private static double[] RangeOf(double[] values)
    {
        var (middle, span) = ((values.Max() + values.Min()) / 2, values.Max() - values.Min());
        var half = 0.65 * Math.Max(span, 1e-3 * Math.Abs(middle));
        return [middle - half, middle + half];
    }
}
