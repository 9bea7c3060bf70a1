using BioZ.Analysis;
using BioZ.Analysis.Cole;
using BioZ.Analysis.Figures;
using BioZ.Impedance.Fitting;

namespace BioZ.Web.Spectra;

/// <summary>The four Cole parameters of a course, one above the other.</summary>
internal static class ColeFigure
{
    private const int MaxBins = 1000;
    private const int MostDotted = 200;

    private static readonly (FigureAxis Axis, Func<ColeFit, double> Value)[] Strips =
    [
        (new("R0", "Ω"), fit => fit.R0Ohms), (new("R∞", "Ω"), fit => fit.RinfOhms), (new("τ", "s"), fit => fit.TauS),
        (new("α"), fit => fit.Alpha),
    ];

    public static Figure Of(ColeCourse course, Stretch visible)
    {
        double Place(long row) => course.IsImported ? row + 1 : row / course.RateHz;
        var across = course.IsImported
            ? new FigureAxis("Spectrum number", "", AxisScale.WholeNumbers) { Range = (visible.FromS + 0.5, visible.ToS + 0.5) }
            : FigureAxis.Time(visible);
        return new Figure("Cole parameters against time", across, [.. Strips.Select(strip =>
        {
            var points = Thinning.Of(
                [.. course.Fits.Select(each => (Place(each.Row), each.Fit is { } fit ? strip.Value(fit) : double.NaN))], MaxBins);
            var style = course.IsImported ? SeriesStyle.Markers : points.Count <= MostDotted ? SeriesStyle.LineAndMarkers : SeriesStyle.Line;
            return new FigurePanel(
                strip.Axis with { Range = RangeOf([.. points.Select(point => point.Y).Where(double.IsFinite)]) },
                new Series("", points, ThemeColour.Accent, style) { MarkerSizePx = points.Count <= MostDotted ? 5 : 3 });
        })]);
    }

    /// <summary>At least a thousandth of the value, or a steady parameter's rounding would look like a change.</summary>
    private static (double, double) RangeOf(double[] values)
    {
        var (middle, span) = ((values.Max() + values.Min()) / 2, values.Max() - values.Min());
        var half = 0.65 * Math.Max(span, 1e-3 * Math.Abs(middle));
        return (middle - half, middle + half);
    }
}
