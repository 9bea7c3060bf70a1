using BioZ.Analysis;
using BioZ.Analysis.Cole;
using BioZ.Analysis.Figures;
using BioZ.Exchange.Reports.Figures;
using BioZ.Impedance;
using BioZ.Impedance.Fitting;
using BioZ.Impedance.Spectra;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>Each track's plots and values.</summary>
internal static class ResultSection
{
    /// <summary>The tone nearest to this gets a plot of its own, since most published values are for it.</summary>
    private const double CustomaryHz = 50e3;

    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        yield return new Heading("Results");
        yield return new Paragraph(source.Tracks.Count == 0
            ? "There are no frames to report on."
            : "Values are over all usable frames. SD is the standard deviation between frames: it holds real changes, such as "
                + "breathing, as well as noise. No uncertainty here includes the error of the calibration.");
        var scans = source.Tracks.Where(each => each.Track.ScanStep is not null)
            .GroupBy(each => (each.Track.Module, each.Track.Channel)).ToList();
        IEnumerable<ReportPart> parts =
        [
            .. OverviewSection.Parts(source),
            .. source.Detailed.SelectMany(track => Parts(source, track)),
            .. scans.Take(ReportSource.MaxDetailed)
                .SelectMany(scan => ScanSection.Parts(source, [.. scan.OrderBy(each => each.Track.ScanStep)])),
        ];
        foreach (var part in parts)
        {
            yield return part;
        }

        if (scans.Count > ReportSource.MaxDetailed)
        {
            yield return new Paragraph(
                $"These are {ReportSource.MaxDetailed} of {scans.Count} scans. For the others, report on one module.");
        }
    }

    /// <summary>The one of these tones that is nearest to 50 kHz, or the track's first if there is none.</summary>
    public static int CustomaryTone(Track track, IEnumerable<int> tones) =>
        tones.DefaultIfEmpty().MinBy(tone => Math.Abs(Math.Log(track.Tones[tone].FrequencyHz / CustomaryHz)));

    public static string Excitation(Track track) => track.Excitation?.TrimEnd('.') ?? track.Tones switch
    {
        [{ CurrentA: null }, ..] => "not known",
        _ when track.Kind == TrackKind.Transfer => "the tones of other sources",
        [var only] => $"one sine at {Quantity.Format(only.FrequencyHz, "Hz")}",
        var tones => $"{tones.Count} sines at once, from {Quantity.Format(tones.Min(tone => tone.FrequencyHz), "Hz")} "
            + $"to {Quantity.Format(tones.Max(tone => tone.FrequencyHz), "Hz")}",
    };

    private static Paragraph Setting(ReportSource source, Track track) => new(string.Concat(
        source.Slice.HasTimes ? $"Input {track.Channel}{(track.Electrodes is { } pins ? $", electrodes: {pins}" : "")}. " : "",
        $"Excitation: {Excitation(track)}.",
        source.Slice.HasTimes && track.RateHz < Track.FrameRateHz && source.Slice.Session.EndRow(track) > 1
            ? $" A sweep starts every {Words.Seconds(1 / track.RateHz)}, and its frequencies are measured one after another."
            : ""));

    private static IEnumerable<ReportPart> Parts(ReportSource source, TrackSummary summary)
    {
        var (track, figure) = (summary.Track, new TimeFigure(source.Slice, summary));
        var site = source.Header.Modules.FirstOrDefault(module => module.Id == track.Module)?.Site;
        yield return new Heading(source.NameOf(track) + (string.IsNullOrEmpty(site) ? "" : $": {site}"), IsMinor: true);
        if (track.Kind != TrackKind.Baseband)
        {
            yield return Setting(source, track);
        }

        if (summary.Columns.All(column => column.Count == 0) && summary.Tones.All(tone => tone.Frames == 0))
        {
            yield return new Paragraph("No frame is usable. The section on data quality says why.");
        }
        else if (track.Kind == TrackKind.Baseband)
        {
            foreach (var (index, column) in track.Columns.Index())
            {
                var (values, unit, name) = (summary.Columns[index], column.Unit, track.HasOwnColumns ? column.Name : "Signal");
                yield return new FigureRow(
                    (track.Axis == TrackAxis.Stamped
                        ? "Each sample has its own time. "
                        : $"Sampled at {Quantity.Format(track.RateHz, "Hz")}. ")
                    + $"Mean ± SD {Words.Measured(values.Mean, values.Deviation, unit)}, "
                    + $"from {Words.Measured(values.Least, null, unit)} to {Words.Measured(values.Most, null, unit)}. "
                    + figure.Key,
                    figure.Draw(PrintedFigure.FullWidth, 115, name, unit, ("", ThemeColour.Accent, summary.Trends[index].Trend)));
            }
        }
        else
        {
            foreach (var part in Impedances(source, summary, figure))
            {
                yield return part;
            }
        }
    }

    private static IEnumerable<ReportPart> Impedances(ReportSource source, TrackSummary summary, TimeFigure figure)
    {
        var (track, spectrum, steadiness) = (summary.Track, summary.MeanSpectrum(), source.SteadinessOf(summary));
        var fits = RowFitter.Suits(track) && spectrum is not null ? ColeSection.Fit(spectrum, source.Slice.Cancel) : [];
        var course = RowFitter.Suits(track) && summary.Frames > 1 ? source.ColeOf(summary) : null;
        var arc = fits.LastOrDefault(ColeSection.FindsArc);
        var caption = $"The {(summary.Frames > 1 ? "mean " : "")}spectrum as Nyquist and Bode plots."
            + (arc is null ? "" : $" The line is the fitted model {arc.Model.Name}.");
        FigureRow Spectra(Spectrum mean) => track.Kind == TrackKind.Transfer
            ? new(
                $"{caption} Each line is one pair, named by its source and the sensing module.",
                SpectrumFigures.DrawPairs(summary))
            : new(caption, SpectrumFigures.Draw(mean, arc));
        MeanFit WithStretches(SpectrumFit fit) => new(
            fit, track.Tones.Select(tone => tone.FrequencyHz),
            summary.Frames > 1 && ColeSection.FindsArc(fit) ? steadiness.Spectra() : [], source.Slice.Cancel);
        return
        [
            .. steadiness.Largest is { } change ? [Unsteady(source, change)] : Array.Empty<ReportPart>(),
            .. summary.Frames > 1 ? Magnitudes(summary, figure) : [],
            .. spectrum?.Count > 1 ? [Spectra(spectrum)] : Array.Empty<ReportPart>(),
            .. ToneSection.Parts(summary),
            .. ToneSection.SourceLoad(track),
            .. ColeSection.Parts(fits.Select(WithStretches), course, figure.Across),
        ];
    }

    private static Callout Unsteady(ReportSource source, Steadiness.Change change) => source.Slice.HasTimes
        ? new Callout(
            source.Header.IsBenchSample ? "The sample changed" : "The tissue changed",
            $"{change}. The means and fits below mix different states. For any one state, report on a shorter range.")
        : new Callout("The spectra differ", $"{change}. The means and fits below mix them. Fit each on the Analysis page.");

    private static IEnumerable<ReportPart> Magnitudes(TrackSummary summary, TimeFigure figure)
    {
        var lines = summary.Trends.Select((each, index) =>
            (Name: NameOf(summary.Track, each.Tone), Colour: ThemeColours.Series(index), each.Trend)).ToList();
        yield return new FigureRow(
            $"Magnitude against {figure.Across}. {figure.Key}"
                + (lines.Count < summary.Track.Tones.Count ? $" These are {lines.Count} of the frequencies." : ""),
            figure.Draw(PrintedFigure.FullWidth, 135, "|Z|", "Ω", lines));
        var plotted = summary.Trends.Select(each => each.Tone).ToList();
        var nearest = plotted.GroupBy(summary.Track.SourceOf)
            .Select(tones => lines[plotted.IndexOf(CustomaryTone(summary.Track, tones))]).ToList();
        if (lines.Count > nearest.Count)
        {
            yield return new FigureRow(
                $"The same at {string.Join(" and ", nearest.Select(line => line.Name))} alone.",
                figure.Draw(PrintedFigure.FullWidth, 100, "|Z|", "Ω",
                    nearest is [var only] ? [only with { Name = "" }] : nearest));
        }
    }

    private static string NameOf(Track track, int tone) =>
        Quantity.Format(track.Tones[tone].FrequencyHz, "Hz") + (track.SourceOf(tone) is { } source ? $" from {source}" : "");
}
