using BioZ.Impedance;
using BioZ.Storage.Sessions;
using BioZ.Web.Reports.Figures;

namespace BioZ.Web.Reports.Sections;

/// <summary>Each track's plots and values.</summary>
internal static class ResultSection
{
    private const int MaxToneRows = 40;

    /// <summary>The tone nearest to this gets a plot of its own, since most published values are for it.</summary>
    private const double CustomaryHz = 50e3;

    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        yield return new Heading("Results");
        yield return new Paragraph(source.Tracks.Count == 0
            ? "There are no frames to report on."
            : "Values are over all usable frames. SD is the standard deviation between frames: it holds real changes, such as "
                + "breathing, as well as noise. No uncertainty here includes the error of the calibration.");
        foreach (var part in source.Tracks.SelectMany(track => Parts(source, track)))
        {
            yield return part;
        }
    }

    private static IEnumerable<ReportPart> Parts(ReportSource source, TrackSummary summary)
    {
        var (track, figure) = (summary.Track, new TimeFigure(source.Slice, summary));
        var site = source.Header.Modules.FirstOrDefault(module => module.Id == track.Module)?.Site;
        yield return new Heading(source.NameOf(track) + (string.IsNullOrEmpty(site) ? "" : $": {site}"), IsMinor: true);
        if (summary.Columns.Any(column => column.Count == 0))
        {
            yield return new Paragraph("No frame is usable. The section on data quality says why.");
        }
        else if (summary.MeanSpectrum() is not { } spectrum)
        {
            var (values, unit) = (summary.Columns[0], track.Unit);
            yield return new FigureRow(
                $"Sampled at {Quantity.Format(track.RateHz, "Hz")}. "
                + $"Mean ± SD {Words.Measured(values.Mean, values.Deviation, unit)}, "
                + $"from {Words.Measured(values.Least, null, unit)} to {Words.Measured(values.Most, null, unit)}. {figure.Key}",
                figure.Draw(Drawing.FullWidth, 115, "Signal", unit, ("", Ink.Accent, summary.Trends[0].Trend)));
        }
        else
        {
            var fits = source.ColeTrends.TryGetValue(track.Id, out var trend)
                ? ColeSection.Fit(spectrum, source.Slice.Cancel)
                : [];
            var arc = fits.LastOrDefault(ColeSection.FindsArc);
            var caption = $"The {(summary.Frames > 1 ? "mean " : "")}spectrum as Nyquist and Bode plots."
                + (arc is null ? "" : $" The line is the fitted model {arc.Model.Name}.");
            IEnumerable<ReportPart> parts =
            [
                .. summary.Frames > 1 ? Magnitudes(summary, figure) : [],
                .. spectrum.Count > 1 ? [new FigureRow(caption, SpectrumFigures.Draw(spectrum, arc))] : Array.Empty<ReportPart>(),
                .. ToneTable(summary),
                .. ColeSection.Parts(fits, summary.Frames > 1 ? trend : null, figure),
            ];
            foreach (var part in parts)
            {
                yield return part;
            }
        }
    }

    private static IEnumerable<ReportPart> Magnitudes(TrackSummary summary, TimeFigure figure)
    {
        var lines = summary.Trends.Select((each, index) =>
            (Name: Quantity.Format(summary.Track.Tones[each.Tone].FrequencyHz, "Hz"), Rgb: Ink.Tone(index), each.Trend)).ToList();
        yield return new FigureRow(
            $"Magnitude against time. {figure.Key}", figure.Draw(Drawing.FullWidth, 135, "|Z|", "Ω", lines));
        if (lines.Count > 1)
        {
            var nearest = lines[summary.Trends.Index()
                .MinBy(each => Math.Abs(Math.Log(summary.Track.Tones[each.Item.Tone].FrequencyHz / CustomaryHz))).Index];
            yield return new FigureRow(
                $"The same at {nearest.Name} alone.",
                figure.Draw(Drawing.FullWidth, 100, "|Z|", "Ω", nearest with { Name = "" }));
        }
    }

    private static IEnumerable<ReportPart> ToneTable(TrackSummary summary)
    {
        var (track, spread) = (summary.Track, summary.Frames > 1 ? ", mean ± SD" : "");
        static string Ohms(Spread values) => Words.Measured(values.Mean, values.Deviation, "Ω");
        yield return new Table(
            ["Frequency", "Current (rms)", $"R{spread}", $"X{spread}", "|Z|", "Phase"],
            [.. Words.Evenly(track.Tones.Count, MaxToneRows).Select(index => new[]
            {
                Quantity.Format(track.Tones[index].FrequencyHz, "Hz", 6)
                    + (track.Kind == TrackKind.Transfer ? $" from {track.Tones[index].SourceModule}" : ""),
                track.Tones[index].CurrentA > 0 ? Quantity.Format(track.Tones[index].CurrentA, "A") : "–",
                Ohms(summary.Columns[2 * index]),
                Ohms(summary.Columns[(2 * index) + 1]),
                Words.Measured(summary.MeanOhms(index).Magnitude, null, "Ω"),
                $"{Words.Fixed(double.RadiansToDegrees(summary.MeanOhms(index).Phase), 2)}°",
            })],
            TextColumns: 1);
        if (track.Tones.Count > MaxToneRows)
        {
            yield return new Paragraph($"These are {MaxToneRows} of the {track.Tones.Count} frequencies. Fits use them all.");
        }
    }
}
