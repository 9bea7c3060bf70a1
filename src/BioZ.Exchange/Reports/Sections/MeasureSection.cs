using BioZ.Analysis;
using BioZ.Analysis.Measures;
using BioZ.Exchange.Exports;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>A section for each measure, with the same values and plots as its panel.</summary>
internal static class MeasureSection
{
    private const double LongestS = 2 * 3600;
    private static readonly string[] Titles = ["Figure", "Value", "Quality", "Basis, or why there is no answer"];

    public static IEnumerable<ReportPart> Parts(ReportSource source) =>
        source.Slice.Applicable(source.Slice.Measures.WithPanels).SelectMany(measure => Parts(source.Slice, measure));

    /// <summary>A result's values, method and plots, without a heading.</summary>
    public static IEnumerable<ReportPart> Body(MeasureResult result)
    {
        var flags = string.Join(", ", result.Flags.Words());
        return
        [
            .. result.Warnings.Select(warning => new Callout("Doubtful figures", warning)),
            new Table(Titles, [.. result.Values.Select(value => new[]
            {
                value.IsEstimate ? $"{value.Name} (estimate)" : value.Name,
                value.Text ?? "No answer",
                value.Quality is { } quality ? Show.Percent(quality) : "",
                value.Note,
            })]),
            new Paragraph(
                $"{result.Method} Usable rows: {Show.Share(result.UsableShare)}."
                + (flags == "" ? "" : $" Some or all of the rows are flagged: {flags}.")),
            .. FigureRow.Of(result.Figures),
        ];
    }

    private static IEnumerable<ReportPart> Parts(SessionSlice slice, SessionMeasure measure)
    {
        var (range, results) = measure.Analyse(
            slice.Session, new(slice.FromS, Math.Min(slice.ToS, slice.FromS + LongestS)), cancel: slice.Cancel);
        var covered = slice.HasTimes
            ? $"From {Words.Seconds(range.FromS)} to {Words.Seconds(range.ToS)}."
            : $"Spectra {SessionTime.SpectrumAt(range.FromS)} to {SessionTime.SpectrumAt(range.ToS, isEnd: true)}.";
        return
        [
            new Heading(measure.Measure.Title),
            new Paragraph(covered
                + (slice.ToS - slice.FromS > LongestS
                    ? " A report analyses two hours at most: choose a range for the rest." : "")),
            .. results.SelectMany(result => (IEnumerable<ReportPart>)
            [
                new Heading(result.Title, IsMinor: true),
                .. result.Sources == "" ? Array.Empty<ReportPart>() : [new Paragraph($"{result.Sources}.")],
                .. Body(result),
            ]),
        ];
    }
}
