using System.Numerics;
using BioZ.Analysis.Cole;
using BioZ.Analysis.Figures;
using BioZ.Exchange.Reports.Figures;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>A line for each input's own impedance, for a session with too many tracks to give each a page.</summary>
internal static class OverviewSection
{
    private const int MaxRows = 64;

    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        var all = source.Tracks.Where(each => each.Track.ScanStep is null).ToList();
        if (all.Count == source.Detailed.Count)
        {
            yield break;
        }

        yield return new Paragraph(
            $"The session has {Words.Count(all.Count)} tracks, of which the first {source.Detailed.Count} are shown in full. "
            + (source.Slice.HasTimes
                ? "For others, report on one module or a shorter range."
                : "Open the others on the Analysis page."));
        var own = all.FindAll(each => each.Track.Kind == TrackKind.Impedance)
            .ConvertAll(each => (Summary: each, Tone: ResultSection.CustomaryTone(each.Track, each.TonesWithValues())));
        var points = own.Select((each, index) => (X: index + 1.0, Y: each.Summary.MeanMagnitudeOhms(each.Tone)))
            .Where(point => double.IsFinite(point.Y)).ToList();
        if (points.Count == 0)
        {
            yield break;
        }

        var figure = new Figure(
            "Mean magnitudes",
            new FigureAxis("Number", "", AxisScale.WholeNumbers) { Range = (0, own.Count + 1) }, new("|Z|", "Ω"),
            Series.Markers("", points, ThemeColour.Accent) with { MarkerSizePx = 5 });
        yield return new FigureRow(
            "Each impedance track's mean magnitude, at its tone nearest to 50 kHz.",
            new PrintedFigure(figure, PrintedFigure.FullWidth, 115));
        yield return new Table(
            ["No.", "Track", "Tone", "|Z|", "Phase", "Cole R0", "Rinf", "fc", "Varied by"],
            [.. own.Take(MaxRows).Select((each, index) => Row(source, index + 1, each.Summary, each.Tone))], TextColumns: 2);
        yield return new Paragraph(
            $"Where a track's magnitude varied by over {100 * Steadiness.MaxChange:0} %, its values mix different states.");
        if (own.Count > MaxRows)
        {
            yield return new Paragraph($"These are the first {MaxRows} of {Words.Count(own.Count)}.");
        }
    }

    private static string[] Row(ReportSource source, int number, TrackSummary summary, int tone)
    {
        var track = summary.Track;
        Complex[] means = [.. Enumerable.Range(0, track.Tones.Count).Select(summary.MeanOhms)];
        string[] cole = new RowFitter(track).Arc(means) is { } fit
            ? [Quantity.Format(fit.R0Ohms, "Ω"), Quantity.Format(fit.RinfOhms, "Ω"),
                Quantity.Format(fit.CharacteristicFrequencyHz, "Hz")]
            : ["–", "–", "–"];
        return
        [
            $"{number}", source.NameOf(track), Quantity.Format(track.Tones[tone].FrequencyHz, "Hz"),
            Quantity.Format(summary.MeanMagnitudeOhms(tone), "Ω"), $"{Words.Fixed(summary.MeanPhaseDeg(tone), 2)}°", .. cole,
            source.SteadinessOf(summary).Largest?.Percent ?? "–",
        ];
    }
}
