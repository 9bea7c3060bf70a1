using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Backup;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Sessions;

/// <summary>Removes what an import or a recomputation has left, if it failed or if its process died.</summary>
/// <remarks>Only sessions that <see cref="SessionFiles.MarkUnfinished"/> named are touched, and a recording never is.</remarks>
internal sealed class UnfinishedSessions(DataFolder folder, AuditLog audit)
{
    private readonly SessionFiles _files = new(folder);

    /// <param name="ending">Completes "whose making …".</param>
    public void Discard(Actor actor, string id, string ending) => TryNow(() =>
    {
        audit.Append(database =>
        {
            database.Set<SessionRecord>().Where(each => each.Id == id).ExecuteDelete();
            return new AuditEvent(actor, "session.discard", $"Discarded session {id}, whose making {ending}.") { Subject = id };
        });
        _files.Delete(id);
    });

    public void DiscardAbandoned() => TryNow(() =>
    {
        ScratchFile.RemoveAbandoned(folder);
        foreach (var id in _files.Unfinished())
        {
            using (var abandoned = _files.TryLock(id))
            {
                if (abandoned is null)
                {
                    continue;
                }

                // Asked again under the lock: its maker may have finished, or have died just after finishing.
                if (_files.Unfinished().Contains(id) && !IsWhole(id))
                {
                    Discard(Actor.System, id, "was cut short");
                }
                else
                {
                    _files.MarkFinished(id);
                }
            }

            _files.DeleteLock(id);
        }
    });

    private static void TryNow(Action remove)
    {
        try
        {
            remove();
        }
        catch (Exception failure) when (failure is IOException or SqliteException or UnauthorizedAccessException)
        {
            // The mark stays, so the next listing tries again. A full or busy disk must not keep anyone from the sessions.
        }
    }

    // An archive's session is entered in one step, whatever state it was archived in.
    private bool IsWhole(string id)
    {
        using var database = folder.OpenDatabase();
        return database.Set<SessionRecord>()
            .Any(each => each.Id == id && (each.State == SessionState.Complete || each.IsFromArchive));
    }
}
