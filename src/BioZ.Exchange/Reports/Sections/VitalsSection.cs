using BioZ.Acquisition.Vitals;
using BioZ.Analysis;
using BioZ.Analysis.Vitals;
using BioZ.Analysis.Vitals.Cards;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>The report's section on heart, breath and pulse: the same figures and plots as the panels.</summary>
internal static class VitalsSection
{
    private const double LongestS = 2 * 3600;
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
        foreach (var row in FigureRow.Of(card.Charts))
        {
            yield return row;
        }
    }
}
