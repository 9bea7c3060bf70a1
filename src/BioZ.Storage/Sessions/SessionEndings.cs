using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace BioZ.Storage.Sessions;

/// <summary>Enters in the list and the audit log how sessions ended, from what their files hold.</summary>
internal sealed class SessionEndings(DataFolder folder, AuditLog audit)
{
    private readonly SessionFiles _files = new(folder);

    /// <param name="ending">Null for a session that was not recorded, but made from a file or another session.</param>
    public void Complete(Actor actor, string id, Ending? ending)
    {
        SessionTotals totals;
        using (var reader = new SessionReader(SessionFile.Open(_files.PathOf(id))))
        {
            totals = SessionTotals.Of(reader);
        }

        Close(actor, id, SessionState.Complete, totals with { Ending = totals.Ending ?? ending }, problem: null);
    }

    public void MarkInterrupted()
    {
        using var database = folder.OpenDatabase();
        var recording = database.Set<SessionRecord>().Where(each => each.State == SessionState.Recording).Select(each => each.Id);
        foreach (var id in recording.ToList())
        {
            try
            {
                using (var orphaned = _files.TryLock(id))
                {
                    if (orphaned is null)
                    {
                        continue;
                    }

                    // Asked again under the lock: its recorder may have finished since.
                    if (recording.Contains(id))
                    {
                        Interrupt(id);
                    }
                }

                _files.DeleteLock(id);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // A full or busy disk must not keep anyone from the other sessions.
            }
        }
    }

    private void Interrupt(string id)
    {
        var ending = FallbackEnding.Read(_files.PathOf(id));
        try
        {
            Close(Actor.System, id, SessionState.Interrupted, Recover(id, ending), problem: null);
        }
        catch (InvalidDataException damage)
        {
            var totals = new SessionTotals(0, 0, []) { Ending = ending, EndedEarly = ending is not null };
            Close(Actor.System, id, SessionState.Interrupted, totals, damage.Message);
        }
    }

    /// <summary>Adds the events that the recorder had no chance to store: its open gaps, and how it ended.</summary>
    private SessionTotals Recover(string id, Ending? ending)
    {
        var file = SessionFile.Open(_files.PathOf(id));
        using var reader = new SessionReader(file);
        var stored = SessionTotals.Of(reader);
        if (ending is null || stored.EndedEarly)
        {
            return stored;
        }

        List<SessionEvent> closing =
        [
            .. InputEnds.OpenGaps(reader),
            new(1000 * stored.DurationS, SessionEventKind.Alarm, ending.Reason) { Ending = ending },
        ];
        var totals = SessionTotals.Of(reader, closing);
        try
        {
            using var transaction = file.BeginTransaction();
            closing.ForEach(happened => SessionWriter.Insert(file, happened));
            transaction.Commit();
        }
        catch (SqliteException failure) when (failure.SqliteErrorCode is raw.SQLITE_FULL or raw.SQLITE_BUSY)
        {
            throw new IOException($"Session {id} cannot be closed yet: {failure.Message}", failure);
        }
        catch (SqliteException)
        {
            // A file that can no longer be written can still be read. The list and the audit log then tell of its end.
        }

        return totals;
    }

    private void Close(Actor actor, string id, SessionState state, SessionTotals totals, string? problem) =>
        audit.Append(database =>
        {
            var session = database.Set<SessionRecord>().Single(each => each.Id == id);
            totals.Enter(database, session, state);
            var ending = state == SessionState.Complete ? "complete" : "interrupted";

            // A recomputed session shares its original's early end, but was itself made whole.
            var how = session.RecomputedFrom is null ? totals.Ending : null;
            var outcome = state == SessionState.Complete && totals.EndedEarly && how is not null ? "ended early" : $"is {ending}";
            var length = problem is null && !session.HasNoTimeAxis
                ? FormattableString.Invariant($" after {totals.DurationS:0.###} s")
                : "";
            var summary = string.Join(' ', new[] { $"Session {id} {outcome}{length}.", how?.Reason, problem }.OfType<string>());
            var details = totals with { DurationS = session.DurationS };
            return new AuditEvent(actor, $"session.{ending}", summary) { Subject = id, Details = details };
        });
}
