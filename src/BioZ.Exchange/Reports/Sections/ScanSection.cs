using BioZ.Analysis;
using BioZ.Analysis.Figures;
using BioZ.Exchange.Reports.Figures;
using BioZ.Impedance;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>One electrode scan: all its patterns in one plot, and a few of them as numbers.</summary>
internal static class ScanSection
{
    private const int MaxRows = 16;

    /// <param name="steps">A track for each pattern.</param>
    public static IEnumerable<ReportPart> Parts(ReportSource source, IReadOnlyList<TrackSummary> steps)
    {
        var track = steps[0].Track;
        var tone = ResultSection.CustomaryTone(track, Enumerable.Range(0, track.Tones.Count));
        var hertz = Quantity.Format(track.Tones[tone].FrequencyHz, "Hz");
        yield return new Heading(source.NameOf(track), IsMinor: true);
        yield return new Paragraph(
            $"Input {track.Channel} stepped through {steps.Count} electrode patterns, with a pass every "
            + $"{Words.Seconds(1 / track.RateHz)}; up to {Words.Count(steps.Max(step => step.Frames))} passes are stored. "
            + $"Excitation: {ResultSection.Excitation(track)}.");

        foreach (var part in ToneSection.SourceLoad(track))
        {
            yield return part;
        }

        var usable = steps.Where(step => tone < step.Track.Tones.Count && step.Columns[2 * tone].Count > 0).ToList();
        if (usable.Count == 0)
        {
            yield return new Paragraph("No frame is usable. The section on data quality says why.");
            yield break;
        }

        var points = usable.ConvertAll(step => (X: step.Track.ScanStep!.Value + 1.0, Y: step.MeanMagnitudeOhms(tone)));
        var figure = new Figure(
            "Electrode scan",
            new FigureAxis("Pattern", "", AxisScale.WholeNumbers) { Range = (0, points.Max(point => point.X) + 1) },
            SpectrumFigures.MagnitudeAxis(points.ConvertAll(point => point.Y)), new Series("", points, ThemeColour.Faint),
            Series.Markers("", points, ThemeColour.Accent) with { MarkerSizePx = 4 });
        yield return new FigureRow(
            $"Each pattern's mean magnitude at {hertz}."
                + (usable.Count < steps.Count ? $" Patterns without a usable frame: {steps.Count - usable.Count}." : ""),
            new PrintedFigure(figure, PrintedFigure.FullWidth, 150));

        static string Ohms(Spread values) => Words.Measured(values.Mean, values.Deviation, "Ω");
        yield return new Table(
            ["Pattern", "Electrodes", $"R at {hertz}, mean ± SD", "X, mean ± SD"],
            [.. usable.Take(MaxRows).Select(step => new[]
            {
                $"{step.Track.ScanStep + 1}", $"{step.Track.Electrodes}",
                Ohms(step.Columns[2 * tone]), Ohms(step.Columns[(2 * tone) + 1]),
            })],
            TextColumns: 2);
        if (usable.Count > MaxRows)
        {
            yield return new Paragraph($"These are the first {MaxRows} of {steps.Count} patterns. The exports hold them all.");
        }
    }
}
