namespace BioZ.Storage.Sessions;

/// <summary>
/// What an installation said of a session when it archived it. Only that installation can check the audit hashes.
/// </summary>
/// <param name="Checksum">As <see cref="SessionReader.Checksum"/> gives it.</param>
/// <param name="AuditProblem">What the check of its whole audit log found; null if that was intact.</param>
/// <param name="AuditEntries">Those about the session, its run and its calibrations, oldest first.</param>
public sealed record SessionOrigin(
    DateTime ArchivedUtc, string ArchivedBy, SessionState State, bool UsedWrongCalibration, string Checksum,
    string? AuditProblem, IReadOnlyList<ArchivedAuditEntry> AuditEntries)
{
    internal const string Insert = "INSERT INTO Origins (Json) VALUES ($0)";

    /// <summary>As <see cref="SessionRecord.Ending"/> was there.</summary>
    public Ending? Ending { get; init; }
}

/// <summary>An entry of another audit log, as it stood there.</summary>
public sealed record ArchivedAuditEntry(
    long Id, DateTime TimeUtc, string Actor, string Action, string Subject, string Summary, string Details, string Hash);
