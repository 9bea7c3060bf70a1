using BioZ.Storage.Sessions;

namespace BioZ.Web.Sessions;

/// <summary>What must be said wherever a session is shown.</summary>
internal static class SessionLabels
{
    public static IEnumerable<string> Labels(this SessionRecord session) => new[]
    {
        session.State == SessionState.Interrupted ? "interrupted" : null,
        session.IsBenchSample ? SessionHeader.BenchSampleLabel : null,
        session.IsVirtual ? "virtual" : null,
        session.IsUncalibrated ? "uncalibrated" : null,
        session.IsUnsynchronised ? "unsynchronised" : null,
        session.RecomputedFrom is not null ? "recomputed" : null,
        session.ImportedFrom is not null ? "read from a file" : null,
        session.HasNoTimeAxis ? "no time axis" : null,
        session.IsFromArchive ? "from an archive" : null,
        session.UsedWrongCalibration ? "used a calibration since retired as wrong" : null,
        session.LostFrames > 0 ? $"{session.LostFrames} frames lost" : null,
        session.IsFileMissing ? "file missing" : null,
    }.OfType<string>();
}
