using System.Globalization;
using BioZ.Analysis;
using BioZ.Analysis.Figures;

namespace BioZ.Web.Plots;

/// <summary>A figure's axes as Plotly takes them, and the places of values on the horizontal one.</summary>
internal sealed class PlotlyAxes(Figure figure)
{
    /// <summary>People zoom into a series with more points than this, so its ticks must follow the zoom.</summary>
    private const int DensePoints = 1000;

    public (double Least, double Most) Extent { get; } = figure.XExtent();

    public FigureAxis X => figure.X;

    /// <summary>It shows a stretch of a session, which the page chooses, so Plotly neither zooms nor pans it.</summary>
    public bool IsTimeline => X is { Scale: AxisScale.SessionTime } or { Scale: AxisScale.WholeNumbers, Range: not null };

    /// <summary>The name of a vertical axis, counted from 1.</summary>
    public static string Vertical(int number) => number == 1 ? "y" : $"y{number}";

    /// <summary>Numbers are rounded to a millionth of the axis, which halves what a live plot sends.</summary>
    public Array Places(IEnumerable<double> values)
    {
        var decimals = (int)Math.Clamp(6 - Math.Floor(Math.Log10(Extent.Most - Extent.Least)), 0, 16);
        return X.Scale == AxisScale.Date ? values.Select(Date).ToArray()
            : X.Scale == AxisScale.Logarithmic || decimals > 15 ? values.Select(value => value.OrNull()).ToArray()
            : values.Select(value => Math.Round(value, decimals).OrNull()).ToArray();
    }

    /// <summary>Within the path of a shape, where a space or an exponent would end the number.</summary>
    public string InPath(double value) =>
        X.Scale == AxisScale.Date ? Date(value).Replace(' ', '_') : value.ToString("F9", CultureInfo.InvariantCulture);

    public Dictionary<string, object> Horizontal(string anchor)
    {
        var axis = Of(X, Extent, mostRatioForSubdivisions: 1500);
        (axis["anchor"], axis["zeroline"]) = (anchor, false);
        if (X.Scale == AxisScale.SessionTime && Extent.Most > Extent.Least)
        {
            (axis["tickvals"], axis["ticktext"]) = SessionTime.Ticks(Extent.Least, Extent.Most);
            axis["title"] = new { text = Plot.Text($"{X.Name} (h:min:s)") };
        }

        if (X.Scale == AxisScale.Logarithmic
            && figure.Panels.Any(panel =>
                panel.Series.Any(series => series.Points.Count > DensePoints && series.Style == SeriesStyle.Line)))
        {
            axis.Remove("dtick");
        }

        return axis;
    }

    public Dictionary<string, object> Vertical(FigurePanel panel, double bottom, double top)
    {
        var axis = Of(panel.Y, panel.YExtent(), mostRatioForSubdivisions: 30);
        (axis["domain"], axis["automargin"]) = (new[] { bottom, top }, !IsTimeline);
        if (figure.Panels.Count > 1 || IsTimeline)
        {
            axis["nticks"] = 5;
        }

        if (figure.HasEqualScales)
        {
            axis["scaleanchor"] = "x";
        }

        return axis;
    }

    // Plotly would take a number for local time.
    private static string Date(double seconds) =>
        DateTime.UnixEpoch.AddSeconds(seconds).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    private Dictionary<string, object> Of(FigureAxis axis, (double Least, double Most) extent, double mostRatioForSubdivisions)
    {
        var size = Math.Max(Math.Abs(extent.Least), Math.Abs(extent.Most));
        var isLogarithmic = axis.Scale == AxisScale.Logarithmic;
        var plotly = new Dictionary<string, object>
        {
            ["title"] = new { text = Plot.Text(axis.Title) },
            ["type"] = isLogarithmic ? "log" : axis.Scale == AxisScale.Date ? "date" : "linear",
            ["fixedrange"] = IsTimeline,
            ["exponentformat"] = axis.TakesPrefix(size) || isLogarithmic ? "SI" : size < 1e-3 ? "e" : "none",
            ["minexponent"] = isLogarithmic || axis.Unit is "A" or "s" ? 1 : 3,
        };
        if (axis.Range is var (least, most))
        {
            plotly["range"] = isLogarithmic ? new[] { Math.Log10(least), Math.Log10(most) }
                : axis.Scale == AxisScale.Date ? new[] { Date(least), Date(most) }
                : new[] { least, most };
        }

        if (isLogarithmic)
        {
            var ratio = extent.Most / extent.Least;
            plotly["tickformat"] = "~s";
            plotly["dtick"] = ratio > mostRatioForSubdivisions ? 1 : ratio is > 1 and < 4 ? "D1" : "D2";
        }
        else if (axis.TickStep is not null || (axis.Scale == AxisScale.WholeNumbers && extent.Most - extent.Least < 12))
        {
            plotly["dtick"] = axis.TickStep ?? 1;
        }

        return plotly;
    }
}
