using BioZ.Analysis;
using BioZ.Analysis.Figures;
using BioZ.Exchange.Exports;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Figures;

/// <summary>Draws values of one track against time, with its gaps, its unusable stretches and the session's marks.</summary>
internal sealed class TimeFigure(SessionSlice slice, TrackSummary track)
{
    private const int MaxMarks = 200;

    /// <summary>Explains what <see cref="Draw"/> shows.</summary>
    public string Key => "Lines are means, and their bands reach the extremes."
        + (track.Missing.Count > 0 ? " Grey stripes have no frames." : "")
        + (track.Unusable.Count > 0 ? " Amber stripes hold unusable frames, which are left out." : "")
        + (Marks.Any() ? " Dashed lines are the marks, by their numbers." : "");

    /// <summary>What the values are plotted against.</summary>
    public string Across => slice.HasTimes ? "time" : "spectrum number";

    /// <summary>What the track's rows are called.</summary>
    public string Rows => slice.HasTimes ? track.Track.RowWord() : "spectra";

    private IEnumerable<SessionEvent> Marks =>
        slice.Events.Where(happened => happened.Kind == SessionEventKind.Mark).Take(MaxMarks);

    /// <param name="lines">Those with a name go into the legend.</param>
    public PrintedFigure Draw(
        double width, double height, string name, string unit,
        params IReadOnlyList<(string Name, ThemeColour Colour, Trend Trend)> lines)
    {
        var across = slice.HasTimes
            ? FigureAxis.Time(new(slice.FromS, slice.ToS)) with { Name = "Time in the session" }
            : new FigureAxis("Spectrum number", "", AxisScale.WholeNumbers) { Range = (0, slice.ToS + 1) };
        var panel = new FigurePanel(new(name, unit), [.. lines.Select(line => Placed(line.Trend.Means(line.Name, line.Colour)))])
        {
            Shadings = [Shade(ThemeColour.Faint, track.Missing), Shade(ThemeColour.Flagged, track.Unusable)],
        };
        var figure = new Figure($"{name} against {Across}", across, [panel])
        {
            Marks = [.. Marks.Select((mark, index) => new FigureMark(X(mark.TimeMs / 1000), $"{index + 1}"))],
            HasLegend = true,
        };
        return new PrintedFigure(figure, width, height);
    }

    private Series Placed(Series line) => line with { Points = [.. line.Points.Select(point => (X(point.X), point.Y))] };

    private Shading Shade(ThemeColour colour, List<(double FromS, double ToS)> stretches) =>
        new("", colour, stretches.ConvertAll(stretch => new Stretch(X(stretch.FromS), X(stretch.ToS))));

    private double X(double timeS) => slice.HasTimes ? timeS : timeS + 1;
}
