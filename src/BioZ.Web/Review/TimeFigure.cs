using BioZ.Analysis;
using BioZ.Analysis.Figures;
using BioZ.Storage.Sessions;
using BioZ.Web.Plots;

namespace BioZ.Web.Review;

/// <summary>The figure of the visible time: the events, over one panel for each input.</summary>
internal static class TimeFigure
{
    private const int EventPlaces = 300;

    public static int HeightPx(int strips) => PlotlyFigure.HeightPx(strips, strips > 4 ? 95 : strips > 2 ? 110 : 150);

    public static Figure Read(SessionReader reader, ReviewView view)
    {
        var (visible, hasTimes) = (view.Visible, reader.HasTimes());

        // People count spectra from one, and a session from zero.
        var shift = hasTimes ? 0 : 1;
        var across = hasTimes
            ? FigureAxis.Time(visible)
            : new FigureAxis("Spectrum number", "", AxisScale.WholeNumbers)
            {
                // Just short of the end, whose tick would be the number of a spectrum that is not shown.
                Range = (visible.FromS + shift, visible.At(0.9995) + shift),
            };
        var marks = reader.Events(1000 * visible.FromS, 1000 * visible.ToS)
            .DistinctBy(each => (each.Kind == SessionEventKind.Mark, (int)(EventPlaces * visible.FractionOf(each.TimeMs / 1000))))
            .Select(each => new FigureMark((each.TimeMs / 1000) + shift, each.Text)
            {
                Detail = $"{each.Kind}: {each.Text}",
                IsMinor = each.Kind != SessionEventKind.Mark,
            });
        var panels = view.Inputs().Select(input => PanelOf(TimeStrip.Read(reader, input, view), view.Quantity, shift));
        return new Figure("Values against time", across, [.. panels]) { Marks = [.. marks], HasLegend = false };
    }

    private static FigurePanel PanelOf(TimeStrip strip, TrackQuantity quantity, double shift)
    {
        var track = strip.Input.Tracks[0];
        Shading Shade(ThemeColour colour, List<Stretch> stretches) =>
            new("", colour, stretches.ConvertAll(each => new Stretch(each.FromS + shift, each.ToS + shift)));
        return new FigurePanel(
            new(track.Kind == TrackKind.Baseband ? "" : quantity.Symbol(), track.UnitOf(quantity)),
            [.. strip.Lines.GroupBy(line => (line.Colour, line.Style)).SelectMany(alike => Joined([.. alike], shift))])
        {
            Title = strip.Input.Title,
            Note = strip.Flags == 0 ? "" : $"flagged: {string.Join(", ", strip.Flags.Words())}",
            Shadings =
            [
                Shade(ThemeColour.Faint, strip.Gaps), Shade(ThemeColour.Flagged, strip.Unusable),
                Shade(ThemeColour.Flagged, strip.Doubtful) with { IsBar = true },
            ],
        };
    }

    /// <summary>One series for each name, or for all if they are many: a file's spectra may be thousands of tracks.</summary>
    private static IEnumerable<Series> Joined(List<Series> alike, double shift)
    {
        var areFew = alike.DistinctBy(line => line.Name).Count() <= PlotlyFigure.MostKeys;
        return alike.GroupBy(line => areFew ? line.Name : "", (name, lines) => alike[0] with
        {
            Name = name,
            Points = [.. lines.SelectMany(line => line.Points.Append((X: line.Points[^1].X, Y: double.NaN))).SkipLast(1)
                .Select(point => (point.X + shift, point.Y))],
        });
    }
}
