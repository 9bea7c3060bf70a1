using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis;

/// <summary>What must be said wherever a session is shown.</summary>
internal static class SessionLabels
{
    public static IEnumerable<string> Labels(this SessionRecord session) => new[]
    {
        session.State == SessionState.Interrupted ? "interrupted" : null,
        session.EndedEarly ? "ended early" : null,
        session is { EndedEarly: true, Ending: { } ending } ? CauseLabel(ending) : null,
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

    /// <summary>For people. A session that ended early is "complete" to scripts, which would mislead a reader.</summary>
    public static string StateText(this SessionRecord session) =>
        session is { State: SessionState.Complete, EndedEarly: true } ? "Ended early" : $"{session.State}";

    private static string? CauseLabel(Ending ending) => ending.Cause switch
    {
        EndCause.Finished => $"ended by {ending.Actor}",
        EndCause.Stop => ending.Actor == Actor.System.Name ? "STOP" : $"STOP by {ending.Actor}",
        EndCause.Shutdown => "BioZ was shut down",
        EndCause.Watchdog => "watchdog trip",
        EndCause.HostStalled => "the host stalled",
        EndCause.Dropout => "module dropped out",
        EndCause.OtherProgram => "another program interfered",
        EndCause.Storage => "disk full or failing",
        EndCause.Crash => "BioZ ended unexpectedly",
        EndCause.Backup => "backed up while recording",
        EndCause.Fault => "failed",
        _ => null,
    };
}
