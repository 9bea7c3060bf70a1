using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Storage.Sessions;

/// <summary>Enters in the list and the audit log how sessions ended, from what their files hold.</summary>
internal sealed class SessionEndings(DataFolder folder, AuditLog audit)
{
    private readonly SessionFiles _files = new(folder);

    public void Complete(Actor actor, string id) => Close(actor, id, SessionState.Complete, Read(id), problem: null);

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
        try
        {
            Close(Actor.System, id, SessionState.Interrupted, Read(id), problem: null);
        }
        catch (InvalidDataException damage)
        {
            Close(Actor.System, id, SessionState.Interrupted, new SessionTotals(0, 0, []), damage.Message);
        }
    }

    private SessionTotals Read(string id)
    {
        using var reader = new SessionReader(SessionFile.Open(_files.PathOf(id)));
        return SessionTotals.Of(reader);
    }

    private void Close(Actor actor, string id, SessionState state, SessionTotals totals, string? problem) =>
        audit.Append(database =>
        {
            var session = database.Set<SessionRecord>().Single(each => each.Id == id);
            totals.Enter(database, session, state);
            var ending = state == SessionState.Complete ? "complete" : "interrupted";
            var summary = problem is null && !session.HasNoTimeAxis
                ? FormattableString.Invariant($"Session {id} is {ending} after {totals.DurationS:0.###} s.")
                : $"Session {id} is {ending}. {problem}".TrimEnd();
            var details = totals with { DurationS = session.DurationS };
            return new AuditEvent(actor, $"session.{ending}", summary) { Subject = id, Details = details };
        });
}
