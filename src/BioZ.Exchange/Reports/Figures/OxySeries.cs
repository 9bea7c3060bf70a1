using BioZ.Analysis.Figures;
using OxyPlot;
using OxyPlot.Series;
using Series = BioZ.Analysis.Figures.Series;

namespace BioZ.Exchange.Reports.Figures;

/// <summary>A figure's series for OxyPlot.</summary>
internal static class OxySeries
{
    private const double RadiusPerPx = 0.29;

    /// <param name="isListed">It stands for its name in the legend.</param>
    public static IEnumerable<XYAxisSeries> Of(Series series, FigureAxis across, OxyAxis x, OxyAxis y, bool isListed)
    {
        DataPoint Place((double X, double Y) point) => new(x.Place(point.X), y.Place(point.Y));
        var colour = OxyFigure.Colour(Ink.Of(series.Colour));
        foreach (var piece in series.Band is null ? [] : series.Pieces())
        {
            var area = new AreaSeries { Fill = OxyColor.FromAColor(77, colour), Color = OxyColors.Transparent };
            area.Points.AddRange(piece.Select(at => Place((series.Points[at].X, series.Band![at].High))));
            area.Points2.AddRange(piece.Select(at => Place((series.Points[at].X, series.Band![at].Low))));
            yield return area;
        }

        var line = Drawn(series.Points, series.Style);
        line.Title = isListed ? OxyText.Guarded(series.Name) : null;
        yield return line;
        if (series.LonePoints(across) is { Count: > 0 } lone)
        {
            yield return Drawn(lone, SeriesStyle.Markers);
        }

        LineSeries Drawn(IEnumerable<(double X, double Y)> points, SeriesStyle style)
        {
            var drawn = style == SeriesStyle.Steps ? new StairStepSeries() : new LineSeries();
            drawn.Points.AddRange(points.Select(Place));
            (drawn.Color, drawn.StrokeThickness, drawn.LineJoin) = (colour, 0.9, LineJoin.Round);

            // OxyPlot would skip points that are close together, and a printed plot is looked at closely.
            drawn.MinimumSegmentLength = 0;
            (drawn.LineStyle, drawn.Dashes) =
                style == SeriesStyle.Markers ? (LineStyle.None, null) : (LineStyle.Solid, Dashes(series.Dash));
            if (style is SeriesStyle.Markers or SeriesStyle.LineAndMarkers)
            {
                var isOutline = series.Marker is MarkerShape.Ring or MarkerShape.Cross or MarkerShape.Plus or MarkerShape.Star;
                (drawn.MarkerType, drawn.MarkerSize) = (TypeOf(series.Marker), RadiusPerPx * series.DrawnMarkerSizePx);
                (drawn.MarkerFill, drawn.MarkerStroke) =
                    isOutline ? (OxyColors.Transparent, colour) : (colour, OxyColors.Undefined);
                drawn.MarkerOutline = [new(-1, -0.8), new(1, -0.8), new(0, 1.1)];
            }

            return drawn;
        }
    }

    private static double[]? Dashes(LineDash dash) => dash switch
    {
        LineDash.Dashed => [3, 3],
        LineDash.Dotted => [1.5, 1.5],
        LineDash.SparselyDotted => [1, 4],
        LineDash.DashDotted => [5, 1.5, 1.5, 1.5],
        LineDash.LongDashed => [7, 2],
        _ => null,
    };

    private static MarkerType TypeOf(MarkerShape shape) => shape switch
    {
        MarkerShape.Diamond => MarkerType.Diamond,
        MarkerShape.TriangleUp => MarkerType.Triangle,
        MarkerShape.Cross => MarkerType.Cross,
        MarkerShape.Plus => MarkerType.Plus,
        MarkerShape.Star => MarkerType.Star,
        MarkerShape.Square => MarkerType.Square,

        // OxyPlot has no such triangle, and takes its corners from the series' outline.
        MarkerShape.TriangleDown => MarkerType.Custom,
        _ => MarkerType.Circle,
    };
}
