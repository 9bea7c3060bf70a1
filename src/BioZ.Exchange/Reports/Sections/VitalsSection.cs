using BioZ.Acquisition.Vitals;
using BioZ.Analysis;
using BioZ.Analysis.Vitals;
using BioZ.Analysis.Vitals.Cards;
using BioZ.Exchange.Reports.Figures;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>The report's section on heart, breath and pulse: the same figures and plots as the panels.</summary>
internal static class VitalsSection
{
    private const double LongestS = 2 * 3600;
    private const double Height = 115;
    private static readonly string[] Titles = ["Figure", "Value", "Quality", "Basis, or why there is no answer"];

    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        var slice = source.Slice;
        var setup = SessionVitals.SetupOf(slice.Session);
        if (setup.Signals.IsEmpty)
        {
            return [];
        }

        var result = SessionVitals.Analyse(
            slice.Session, setup, slice.FromS, Math.Min(slice.ToS, slice.FromS + LongestS), cancel: slice.Cancel);
        var flags = string.Join(", ", result.Flags.Words());
        return
        [
            new Heading("Heart, breath and pulse"),
            new Paragraph(
                $"From {Words.Seconds(result.OriginS)} to {Words.Seconds(result.OriginS + result.DurationS)}; the waveforms "
                + "show the last seconds of that. "
                + (slice.ToS - slice.FromS > LongestS ? "A report analyses two hours at most: choose a range for the rest. " : "")
                + "Gaps and unusable frames are skipped. An uncertainty is a standard error, plus distance and clock error."
                + (flags == "" ? "" : $" Some or all of the rows are flagged: {flags}.")),
            .. VitalCard.Of(result).SelectMany(Parts),
        ];
    }

    private static IEnumerable<ReportPart> Parts(VitalCard card)
    {
        yield return new Heading(card.Title, IsMinor: true);
        yield return new Paragraph($"{card.Sources}.");
        foreach (var warning in card.Warnings)
        {
            yield return new Callout("Doubtful figures", warning);
        }

        yield return new Table(Titles, [.. card.Readings.Select(reading => new[]
        {
            reading.IsEstimate ? $"{reading.Name} (estimate)" : reading.Name,
            reading.Value ?? "No answer",
            reading.Quality is { } quality ? Show.Percent(quality) : "",
            reading.Note,
        })]);
        var rows = card.Charts.Where(chart => chart.IsWide).Chunk(1).Concat(card.Charts.Where(chart => !chart.IsWide).Chunk(3));
        foreach (var row in rows)
        {
            yield return new FigureRow(
                $"{string.Join(". ", row.Select(chart => chart.Title))}.",
                    [.. row.Select(chart => Draw(chart, Drawing.FullWidth / row.Length))]);
        }
    }

    private static Drawing Draw(VitalChart plot, double width)
    {
        var points = plot.Drawn.SelectMany(series => series.Points).ToList();
        var chart = new Chart(
            width, Height, AxisOf(plot.X, points.Select(point => point.X)), AxisOf(plot.Y, points.Select(point => point.Y)),
            plot.HasEqualScales);
        foreach (var series in plot.Drawn)
        {
            for (var from = 0; from < series.Points.Count; from++)
            {
                var stretch = series.Points.Skip(from).TakeWhile(point => double.IsFinite(point.Y)).ToList();
                from += stretch.Count;
                var radius = series.Points.Count > 60 ? 1 : 2;
                if (series.IsDots)
                {
                    stretch.ForEach(point => chart.Dot(point.X, point.Y, Ink.Tone(series.Colour), radius));
                }
                else if (stretch.Count > 0)
                {
                    chart.Line(stretch, Ink.Tone(series.Colour));
                }
            }
        }

        return chart.Finish(
            plot.Drawn.Count() > 1 ? [.. plot.Drawn.Select(series => (series.Name, Ink.Tone(series.Colour)))] : []);
    }

    // Only a unit with no prefix of its own can be given one.
    private static Axis AxisOf((string Name, string Unit) axis, IEnumerable<double> values) => axis.Unit is "V" or "Ω"
        ? Axis.Around(axis.Name, axis.Unit, values)
        : Axis.Around("", "", values) with { Title = axis.Unit == "" ? axis.Name : $"{axis.Name} ({axis.Unit})", Factor = 1 };
}
