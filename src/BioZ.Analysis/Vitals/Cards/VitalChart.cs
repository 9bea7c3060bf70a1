using BioZ.Acquisition.Vitals;

namespace BioZ.Analysis.Vitals.Cards;

/// <param name="Points">A Y of NaN is a gap.</param>
/// <param name="Colour">The theme's series, from 0.</param>
internal sealed record VitalSeries(string Name, IReadOnlyList<(double X, double Y)> Points, int Colour = 0, bool IsDots = false)
{
    public static VitalSeries Dots(string name, IEnumerable<(double X, double Y)> points, int colour = 1) =>
        new(name, [.. points], colour, IsDots: true);

    /// <summary>Without its mean, so that lines far apart can share an axis.</summary>
    public VitalSeries Centred()
    {
        var mean = Points.Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty().Average();
        return this with { Points = [.. Points.Select(point => (point.X, point.Y - mean))] };
    }

    /// <summary>Dots on this line, at those of the places that it reaches.</summary>
    public VitalSeries Marks(string name, IEnumerable<double> places, int colour = 1)
    {
        var drawn = Points.Where(point => double.IsFinite(point.Y)).ToList();
        return Dots(
            name,
            places.Where(x => drawn.Count > 0 && x >= drawn[0].X && x <= drawn[^1].X)
                .Select(x => (x, drawn.MinBy(point => Math.Abs(point.X - x)).Y)),
            colour);
    }
}

/// <summary>A plot that both a page and a report can draw.</summary>
internal sealed record VitalChart(
    string Title, (string Name, string Unit) X, (string Name, string Unit) Y, params VitalSeries[] Series)
{
    public static readonly (string Name, string Unit) Time = ("Time", "s");

    // One for each colour, so that colour alone tells no mark from another.
    private static readonly string[] Symbols =
        ["circle", "diamond", "triangle-up", "x", "triangle-down", "cross", "star", "square"];

    private object? _figure;

    public bool IsWide { get; init; }

    /// <summary>A unit is as long on one axis as on the other.</summary>
    public bool HasEqualScales { get; init; }

    public IEnumerable<VitalSeries> Drawn => Series.Where(series => series.Points.Count > 0);

    /// <summary>For Plotly.</summary>
    public object Figure => _figure ??= new
    {
        data = Drawn.Select(series => new
        {
            name = series.Name,
            x = series.Points.Select(point => Math.Round(point.X, 4)).ToArray(),
            y = series.Points.Select(point => double.IsFinite(point.Y) ? (float?)point.Y : null).ToArray(),
            mode = series.IsDots ? "markers" : "lines",
            line = new { color = $"var(--series-{series.Colour + 1})", width = 1.3 },
            marker = new
            {
                color = $"var(--series-{series.Colour + 1})",
                size = series.Points.Count > 60 ? 4 : 7,
                symbol = Symbols[series.Colour],
            },
        }).ToArray(),
        layout = new
        {
            showlegend = Drawn.Count() > 1,
            legend = new { orientation = "h", x = 1, xanchor = "right", y = 1, yanchor = "bottom" },
            margin = new { l = 62, r = 14, t = 26, b = 40 },
            xaxis = new { title = new { text = TitleOf(X) }, zeroline = false, exponentformat = "none" },
            yaxis = new { title = new { text = TitleOf(Y) }, scaleanchor = HasEqualScales ? "x" : null, automargin = true },
        },
    };

    private static string TitleOf((string Name, string Unit) axis) =>
        (axis.Unit == "" ? axis.Name : $"{axis.Name} ({axis.Unit})").Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");
}

/// <summary>Puts a result's traces and marks on the time axis of its run or session.</summary>
internal static class ResultSeries
{
    public static VitalSeries Line(this VitalsResult result, string name, IEnumerable<TracePoint> trace, int colour = 0) =>
        new(name, [.. trace.Select(point => (result.OriginS + point.TimeS, (double)point.Value))], colour);

    public static VitalSeries Line(this VitalsResult result, VitalRole role, int colour = 0) =>
        result.Line(role.Name(), result.Traces.GetValueOrDefault(role, []), colour);

    public static VitalSeries Marks(
        this VitalsResult result, VitalSeries line, string name, IEnumerable<double> timesS, int colour = 1) =>
        line.Marks(name, timesS.Select(timeS => result.OriginS + timeS), colour);

    public static string UnitOf(this VitalsResult result, VitalRole role) => result.Signals.GetValueOrDefault(role)?.Unit ?? "";
}
