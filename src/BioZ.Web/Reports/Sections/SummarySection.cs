using BioZ.Impedance.Excitation;
using BioZ.Storage.Sessions;
using BioZ.Web.Sessions.Exports;

namespace BioZ.Web.Reports.Sections;

/// <summary>Who measured what, and the few figures that a reviewer asks for first.</summary>
internal static class SummarySection
{
    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        var (header, slice) = (source.Header, source.Slice);
        var isWhole = slice.Scope is { FromS: null, ToS: null };
        var frames = source.Tracks.Sum(track => track.Frames);
        yield return new Heading("Summary");
        yield return new Facts(
            ("Subject code", header.Notes.SubjectCode == "" ? "None given" : header.Notes.SubjectCode),
            ("Protocol", header.Notes.Protocol),
            ("Operator", header.Operator),
            ("Started", Words.Utc(header.StartedUtc)),
            ("Length", $"{Words.Duration(TimeSpan.FromSeconds(slice.Session.DurationS()))}, {source.Job.Record.State.Word()}"),
            ("Part reported", isWhole ? "The whole session" : $"From {Words.Seconds(slice.FromS)} to {Words.Seconds(slice.ToS)}"),
            ("Highest current", Current(source)),
            ("Frames", $"{Words.Count(frames)} stored, {Words.Count(frames - source.Tracks.Sum(track => track.UsableFrames))} "
                + $"of them unusable; {Words.Count(QualitySection.LostFrames(slice))} lost"),
            ("Audit log", AuditSection.Verdict(source.Verification)),
            ("Checksum", $"{slice.Session.Checksum(slice.Cancel)}\nSHA-256 of the whole session's stored data"),
            ("Software", $"Stored by BioZ {header.SoftwareVersion}"),
            ("Notes", header.Notes.Notes));
    }

    /// <summary>The sum can only rise when a track begins, so those are the moments to look at.</summary>
    private static double HighestShare(SessionSlice slice)
    {
        var driven = slice.Tracks.Where(part => part.Track.Kind == TrackKind.Impedance).ToList();
        return driven.Select(start => PatientCurrentLimit.ShareOf(driven
                .Where(part => part.FromS <= start.FromS && start.FromS < part.ToS)
                .SelectMany(part => part.Track.Tones).Select(tone => new Tone(tone.FrequencyHz, tone.CurrentA, tone.PhaseDeg))))
            .DefaultIfEmpty().Max();
    }

    /// <summary>Current also flows before a recording, after it and through gaps, which only the run's entries show.</summary>
    private static string? Current(ReportSource source) => HighestShare(source.Slice) is > 0 and var share
        ? $"{Words.Fixed(100 * share, 1)} % of the patient auxiliary current limit (IEC 60601-1, type CF), over all modules' "
            + "tones as set for these frames"
            + (AuditSection.HighestShare(source) is { } ever ? $"; {Words.Fixed(100 * ever, 1)} % in the whole run" : "")
        : null;
}
