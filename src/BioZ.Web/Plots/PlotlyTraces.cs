using BioZ.Analysis.Figures;

namespace BioZ.Web.Plots;

/// <summary>A figure's series and heat maps as Plotly takes them.</summary>
internal static class PlotlyTraces
{
    /// <summary>A line one pixel wide is painted several times quicker than a wider one, and shows more detail.</summary>
    private const int MostPointsOfWideLine = 200;

    private const int LeastPointsSentByStep = 400;

    /// <summary>The theme's variable for the colour.</summary>
    public static string Css(this ThemeColour colour) => colour switch
    {
        ThemeColour.Accent => "var(--accent)",
        ThemeColour.Muted => "var(--text-muted)",
        ThemeColour.Faint => "var(--line-strong)",
        ThemeColour.Flagged => "var(--banner)",
        ThemeColour.Danger => "var(--danger)",
        _ => $"var(--series-{colour - ThemeColour.Series1 + 1})",
    };

    /// <summary>In a form that both Plotly and SVG read.</summary>
    public static string Css(this LineDash dash) => dash switch
    {
        LineDash.Dashed => "4px,4px",
        LineDash.Dotted => "2px,2px",
        LineDash.SparselyDotted => "1px,5px",
        LineDash.DashDotted => "7px,2px,2px,2px",
        LineDash.LongDashed => "9px,3px",
        _ => "9px,0px",
    };

    /// <param name="isListed">It stands for its name in the legend.</param>
    public static IEnumerable<object> Of(Series series, PlotlyAxes axes, string yaxis, bool isListed)
    {
        var (name, color) = (Plot.Text(series.Name), series.Colour.Css());
        if (series.Band is { } band)
        {
            var outlines = series.Pieces().SelectMany(piece => piece.Select(at => (series.Points[at].X, Y: band[at].High))
                .Concat(piece.Reverse().Select(at => (series.Points[at].X, Y: band[at].Low)))
                .Append((series.Points[piece[0]].X, Y: double.NaN)));
            var fill = Trace([.. outlines], "none");
            (fill["fill"], fill["fillcolor"], fill["opacity"], fill["hoverinfo"]) = ("toself", color, 0.3, "skip");
            fill.Remove("hovertemplate");
            yield return fill;
        }

        var trace = Trace(series.Points, series.Style switch
        {
            SeriesStyle.Markers => "markers",
            SeriesStyle.LineAndMarkers => "lines+markers",
            _ => "lines",
        });
        (trace["name"], trace["showlegend"]) = (name, isListed);
        trace["line"] = new
        {
            color,
            width = series.Points.Count > MostPointsOfWideLine ? 1 : 1.4,
            dash = series.Dash == LineDash.Solid ? "solid" : series.Dash.Css(),
            shape = series.Style == SeriesStyle.Steps ? "hv" : "linear",

            // Plotly's own thinning can drop an extreme.
            simplify = false,
        };
        if (StepOf(series, axes.X) is { } step)
        {
            (trace["x0"], trace["dx"]) = (series.Points[0].X, step);
            trace.Remove("x");
        }

        if (series.Details is { } details)
        {
            (trace["hovertext"], trace["hovertemplate"]) = (details.Select(Plot.Text).ToList(), "%{hovertext}<extra></extra>");
        }

        yield return trace;
        if (series.LonePoints(axes.X) is { Count: > 0 } lone)
        {
            yield return Trace(lone, "markers");
        }

        Dictionary<string, object> Trace(IReadOnlyList<(double X, double Y)> points, string mode) => new()
        {
            ["x"] = axes.Places(points.Select(point => point.X)),
            ["y"] = points.Select(point => float.IsFinite((float)point.Y) ? (float?)point.Y : null).ToArray(),
            ["yaxis"] = yaxis,
            ["mode"] = mode,
            ["marker"] = new { color, size = series.DrawnMarkerSizePx, symbol = Symbol(series.Marker) },
            ["legendgroup"] = name,
            ["showlegend"] = false,

            // The name goes in as a value, since a template would read the braces of a user's text.
            ["meta"] = name,
            ["hovertemplate"] = $"%{{y:.7~g}} at {Place(axes.X)}<extra>{(name == "" ? "" : "%{meta}")}</extra>",
        };
    }

    /// <summary>The basic build of Plotly has no heat map, so the script paints these levels as an image.</summary>
    public static object Image(HeatMap map, string yref, string layer)
    {
        var (width, height, (least, most)) = (map.Columns.Count, map.Columns[0].Length, map.Levels);
        var levels = new byte[width * height];
        for (var at = 0; at < levels.Length; at++)
        {
            levels[at] =
                byte.CreateSaturating(255 * (map.Columns[at % width][height - 1 - (at / width)] - least) / (most - least));
        }

        return new
        {
            heatMap = new { width, height, levels, colours = HeatMap.Colours },
            xref = "x",
            yref,
            x = map.X.From,
            y = map.Y.To,
            sizex = map.X.To - map.X.From,
            sizey = map.Y.To - map.Y.From,
            sizing = "stretch",
            layer,
        };
    }

    /// <summary>Plotly lays out an axis only if it has a trace, and ranges it by that trace.</summary>
    public static object Unseen(Array x, (double Least, double Most) extent, string yaxis) => new
    {
        x,
        y = (double[])[extent.Least, extent.Most],
        yaxis,
        mode = "lines",
        opacity = 0,
        hoverinfo = "skip",
        showlegend = false,
    };

    /// <summary>The step of a long series that is evenly spaced, such as raw samples. Its places need not be sent.</summary>
    private static double? StepOf(Series series, FigureAxis across)
    {
        var points = series.Points;
        if (points.Count < LeastPointsSentByStep || across.Scale is not (AxisScale.Linear or AxisScale.Logarithmic))
        {
            return null;
        }

        var step = (points[^1].X - points[0].X) / (points.Count - 1);
        return points.Index().All(each => Math.Abs(points[0].X + (each.Index * step) - each.Item.X) < 1e-6 * step) ? step : null;
    }

    private static string Place(FigureAxis across) =>
        across.Scale == AxisScale.Date ? "%{x}" : across.Unit is "s" or "ms" or "Hz" ? $"%{{x:.9~g}} {across.Unit}" : "%{x:.9~g}";

    private static string Symbol(MarkerShape shape) => shape switch
    {
        MarkerShape.Diamond => "diamond",
        MarkerShape.TriangleUp => "triangle-up",
        MarkerShape.Cross => "x",
        MarkerShape.TriangleDown => "triangle-down",
        MarkerShape.Plus => "cross",
        MarkerShape.Star => "star",
        MarkerShape.Square => "square",
        MarkerShape.Ring => "circle-open",
        _ => "circle",
    };
}
