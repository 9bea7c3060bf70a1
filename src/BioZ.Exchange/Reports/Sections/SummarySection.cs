using BioZ.Analysis;
using BioZ.Exchange.Exports;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>Who measured what, and the few figures that a reviewer asks for first.</summary>
internal static class SummarySection
{
    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        var (header, slice) = (source.Header, source.Slice);
        var isWhole = slice.Scope is { FromS: null, ToS: null };
        var frames = source.Tracks.Sum(track => track.Frames);
        var length = slice.HasTimes
            ? Words.Duration(TimeSpan.FromSeconds(slice.Session.DurationS()))
            : $"{Words.Count(frames)} {(frames == 1 ? "spectrum" : "spectra")}";
        var span = isWhole ? "The whole session" : $"From {Words.Seconds(slice.FromS)} to {Words.Seconds(slice.ToS)}";
        yield return new Heading("Summary");
        yield return new Facts(
            ("Subject code", header.Notes.SubjectCode == "" ? "None given" : header.Notes.SubjectCode),
            ("Protocol", header.Notes.Protocol),
            ("Operator", header.Operator),
            (header.ImportedFrom is null ? "Started" : "Imported", Words.Utc(header.StartedUtc)),
            ("Length", $"{length}, {source.Job.Record.StateText().ToLowerInvariant()}"),
            ("End", source.Job.Record.Ending?.Reason),
            ("Part reported", span + (slice.Scope.Module is { } module ? $", module {module} only" : "")),
            ("Highest current", Current(source)),
            ("Frames", $"{Words.Count(frames)} stored, {Words.Count(frames - source.Tracks.Sum(track => track.UsableFrames))} "
                + $"of them unusable; {Words.Count(QualitySection.LostFrames(slice))} lost"),
            ("Audit log", AuditSection.Verdict(source.Verification)),
            ("Checksum", $"{slice.Session.Checksum(slice.Cancel)}\nSHA-256 of the whole session's stored data"),
            ("Software", $"Stored by BioZ {header.SoftwareVersion}"),
            ("Notes", header.Notes.Notes));
    }

    /// <summary>The sum can only rise when a track begins, so those are the moments to look at.</summary>
    private static double HighestShare(List<TrackSlice> driven) => driven.Select(start => start.FromS).Distinct()
        .Max(fromS => PatientCurrentLimit.ShareOf(driven.Where(part => part.FromS <= fromS && fromS < part.ToS)
            .SelectMany(part => part.Track.Tones).Select(tone => new Tone(tone.FrequencyHz, tone.CurrentA ?? 0, tone.PhaseDeg))));

    /// <summary>Current also flows before a recording, after it and through gaps, which only the run's entries show.</summary>
    private static string? Current(ReportSource source)
    {
        const string Limit = "% of the patient auxiliary current limit (IEC 60601-1, type CF)";
        var driven = source.Slice.Tracks.Where(part => part.Track.Kind == TrackKind.Impedance).ToList();
        if (driven.Count == 0)
        {
            return null;
        }

        if (driven.Exists(part => part.Track.Tones.Any(tone => tone.CurrentA is null)))
        {
            return source.Header.IsBenchSample ? "Not known, and not held to the patient current limit" : "Not known";
        }

        // A sweep's or scan's tones do not flow together, and a waveform has more lines than are measured.
        var ever = AuditSection.HighestShare(source);
        if (source.Slice.Scope.Module is not null
            || driven.Exists(part => part.Track is not { Excitation: null, ScanStep: null }))
        {
            return ever is null
                ? "See the audit log of the installation that recorded it"
                : $"{Words.Fixed(100 * ever.Value, 1)} {Limit}, over all modules in the whole run";
        }

        return $"{Words.Fixed(100 * HighestShare(driven), 1)} {Limit}, over all modules' tones as set for these frames"
            + (ever is null ? "" : $"; {Words.Fixed(100 * ever.Value, 1)} % in the whole run");
    }
}
