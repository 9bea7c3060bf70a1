using BioZ.Analysis.Figures;

namespace BioZ.Analysis.Cole;

/// <summary>The four Cole parameters of a course, one above the other.</summary>
internal static class ColeFigure
{
    private const int MaxBins = 1000;
    private const int MostDotted = 200;

    public static Figure Of(ColeCourse course) => new(
        $"Cole parameters against {(course.IsImported ? "spectrum number" : "time")}",
        course.IsImported
            ? new("Spectrum number", "", AxisScale.WholeNumbers) { Range = (course.Range.FromS + 0.5, course.Range.ToS + 0.5) }
            : FigureAxis.Time(course.Range),
        [.. new[] { ColeParameter.R0, ColeParameter.Rinf, ColeParameter.Tau, ColeParameter.Alpha }
            .Select(parameter => PanelOf(course, parameter))])
    {
        IsWide = true,
    };

    private static FigurePanel PanelOf(ColeCourse course, ColeParameter parameter)
    {
        double Place(long row) => course.IsImported ? row + 1 : course.OffsetS + (row / course.RateHz);
        var points = Thinning.Of(
            [.. course.Fits.Select(each => (Place(each.Row), each.Fit is { } fit ? parameter.Of(fit) : double.NaN))], MaxBins);
        var isDotted = points.Count <= MostDotted;
        var style = course.IsImported ? SeriesStyle.Markers : isDotted ? SeriesStyle.LineAndMarkers : SeriesStyle.Line;
        var range = RangeOf([.. points.Select(point => point.Y).Where(double.IsFinite)]);
        return new(
            new(parameter.Symbol, parameter.Unit) { Range = range },
            new Series("", points, ThemeColour.Accent, style) { MarkerSizePx = isDotted ? 5 : 3 });
    }

    /// <summary>At least a thousandth of the value, or a steady parameter's rounding would look like a change.</summary>
    private static (double Least, double Most) RangeOf(double[] values)
    {
        var (middle, span) = ((values.Max() + values.Min()) / 2, values.Max() - values.Min());
        var half = 0.65 * Math.Max(span, 1e-3 * Math.Abs(middle));
        return (middle - half, middle + half);
    }
}
