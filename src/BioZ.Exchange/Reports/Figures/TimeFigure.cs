using BioZ.Analysis;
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
    public Drawing Draw(
        double width, double height, string name, string unit, params IReadOnlyList<(string Name, int Rgb, Trend Trend)> lines)
    {
        var extremes = lines.SelectMany(line => line.Trend.Steps).SelectMany(step => new[] { step.Value.Least, step.Value.Most });
        var across = slice.HasTimes ? Axis.Time(slice.FromS, slice.ToS) : new Axis("Spectrum number", 0, slice.ToS + 1);
        var chart = new Chart(width, height, across, Axis.Around(name, unit, extremes));
        track.Missing.ForEach(stretch => chart.Shade(X(stretch.FromS), X(stretch.ToS), Ink.Line));
        track.Unusable.ForEach(stretch => chart.Shade(X(stretch.FromS), X(stretch.ToS), Ink.Amber));
        foreach (var (_, rgb, trend) in lines)
        {
            foreach (var run in trend.Runs())
            {
                chart.Fill(
                    run.Select(step => (X(step.TimeS.Mean), step.Value.Most))
                        .Concat(run.Select(step => (X(step.TimeS.Mean), step.Value.Least)).Reverse()),
                    rgb);
                chart.Line(run.Select(step => (X(step.TimeS.Mean), step.Value.Mean)), rgb);
            }
        }

        foreach (var (index, mark) in Marks.Index())
        {
            chart.Mark(X(mark.TimeMs / 1000), index + 1);
        }

        return chart.Finish([.. lines.Where(line => line.Name != "").Select(line => (line.Name, line.Rgb))]);
    }

    private double X(double timeS) => slice.HasTimes ? timeS : timeS + 1;
}
