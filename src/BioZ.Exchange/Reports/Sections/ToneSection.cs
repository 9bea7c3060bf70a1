using BioZ.Analysis;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>One track's values at each tone, and what speaks against them.</summary>
internal static class ToneSection
{
    private const int MaxRows = 20;
    private const int MaxNamed = 8;
    private const string Withheld = "withheld";

    public static IEnumerable<ReportPart> Parts(TrackSummary summary)
    {
        var (track, spread) = (summary.Track, summary.Frames > 1 ? ", mean ± SD" : "");
        yield return new Table(
            ["Frequency", "Current (rms)", $"R{spread}", $"X{spread}", "|Z|", "Phase"],
            [.. summary.SomeTones(MaxRows).Select(tone => Row(summary, tone))], TextColumns: 1);
        if (track.Tones.Count > MaxRows)
        {
            yield return new Paragraph($"These are {MaxRows} of the {track.Tones.Count} frequencies. Fits use them all.");
        }

        if (summary.Tones.Count(tone => tone.Frames == 0) is > 0 and var without)
        {
            yield return new Paragraph($"Frequencies that never had a value, and are in no plot or fit: {without}.");
        }

        if (Named(track, tone => summary.Tones[tone].UncertainPhases > 0) is { } uncertain)
        {
            yield return new Paragraph(
                $"At {uncertain}, the modules' clocks left the phase uncertain by more than {ClockPhaseError.MeaningfulDeg}° "
                + "in some or all frames. Those frames count only towards |Z|, and are not in the Nyquist and Bode plots.");
        }

        // From one sweep to the next, a difference may well be a real change.
        if (track.RateHz >= Track.FrameRateHz && Named(track, tone => summary.Tones[tone].IsNoisy) is { } noisy)
        {
            yield return new Paragraph(
                $"Noisy: at {noisy}, the noise of one frame was enough to hide a heartbeat for over a tenth of the time.");
        }
    }

    /// <summary>For a scan or transfer track that was stored without its source's load; otherwise nothing.</summary>
    public static IEnumerable<ReportPart> SourceLoad(Track track) =>
        track is { CalibrationId: not null, CorrectsSourceLoad: false }
        && (track.Kind == TrackKind.Transfer || track.ScanStep is not null)
            ? [new Paragraph(
                "These values are not corrected for the load on the source. They are low by about that load over the source's "
                + "resistance, such as 2 % for 400 Ω and 20 kΩ.")]
            : [];

    private static string[] Row(TrackSummary summary, int index)
    {
        var (tone, tally) = (summary.Track.Tones[index], summary.Tones[index]);
        var isWithheld = tally.Frames > 0 && tally.UncertainPhases == tally.Frames;
        string Ohms(Spread values) => isWithheld ? Withheld : Words.Measured(values.Mean, values.Deviation, "Ω");
        return
        [
            NameOf(summary.Track, tone),
            tone.CurrentA is { } amperes ? Quantity.Format(amperes, "A") : "not known",
            Ohms(summary.Columns[2 * index]),
            Ohms(summary.Columns[(2 * index) + 1]),
            Words.Measured(summary.MeanMagnitudeOhms(index), null, "Ω"),
            isWithheld ? Withheld : tally.Frames == 0 ? "–" : $"{Words.Fixed(summary.MeanPhaseDeg(index), 2)}°",
        ];
    }

    private static string NameOf(Track track, TrackTone tone) =>
        Quantity.Format(tone.FrequencyHz, "Hz", 6) + (track.Kind == TrackKind.Transfer ? $" from {tone.SourceModule}" : "");

    /// <summary>Null if it holds for no tone.</summary>
    private static string? Named(Track track, Func<int, bool> holds)
    {
        var names = track.Tones.Where((_, index) => holds(index)).Select(tone => NameOf(track, tone)).ToList();
        return names.Count == 0 ? null
            : string.Join(", ", names.Take(MaxNamed)) + (names.Count > MaxNamed ? $" and {names.Count - MaxNamed} more" : "");
    }
}
