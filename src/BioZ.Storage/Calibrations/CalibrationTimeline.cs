using BioZ.Storage.Audit;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Calibrations;

/// <summary>
/// The past of some calibrations. A record holds only its latest status, but the audit log has every one, stored in the same
/// transaction. A moment is the id of an audit entry, which orders events exactly whatever the host's clock did.
/// </summary>
internal sealed class CalibrationTimeline
{
    private static readonly string[] Actions = ["calibration.store", "calibration.approve", "calibration.retire"];

    private readonly ILookup<long, Change> _changes;

    public CalibrationTimeline(BioZDbContext database, IEnumerable<long> calibrationIds)
    {
        var ids = calibrationIds.ToDictionary(CalibrationStore.SubjectOf);
        var subjects = ids.Keys.ToList();
        _changes = database.Set<AuditEntry>().AsNoTracking()
            .Where(entry => EF.Parameter(subjects).Contains(entry.Subject) && Actions.Contains(entry.Action))
            .OrderBy(entry => entry.Id).AsEnumerable()
            .Select(entry => entry.ReadDetails<Details>() is { Status: { } status } details
                ? new Change(entry, status, details.Reason ?? "")
                : null)
            .OfType<Change>().ToLookup(change => ids[change.Entry.Subject]);
    }

    /// <summary>Oldest first, from the one that stored it.</summary>
    public IEnumerable<Change> Of(long id) => _changes[id];

    /// <summary>Null before it was stored. Today's status stands in for a past that a damaged log has lost.</summary>
    public CalibrationStatus? StatusAt(DriftSources.Relative calibration, long moment) => _changes.Contains(calibration.Id)
        ? _changes[calibration.Id].LastOrDefault(change => change.Entry.Id <= moment)?.Status
        : calibration.Status;

    internal sealed record Change(AuditEntry Entry, CalibrationStatus Status, string Reason)
    {
        public bool IsDecision => Entry.Action != Actions[0];
    }

    private sealed record Details(CalibrationStatus? Status, string? Reason);
}
