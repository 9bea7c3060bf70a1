using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Sessions;

/// <summary>The sessions of a data folder: a row each in <c>bioz.db</c>, and a file each under <c>sessions</c>.</summary>
public sealed class SessionStore(DataFolder folder, AuditLog audit)
{
    public SessionWriter Create(Actor actor, SessionHeader header)
    {
        actor.Require(Roles.Operator, "record");

        // Held while recording: a session whose lock is free has lost its recorder.
        var recording = FileLock.TryTake(LockPath(header.Id), TimeSpan.Zero) ?? throw new IOException($"Session {header.Id} is in use.");
        SessionWriter? writer = null;
        try
        {
            writer = new SessionWriter(FilePath(header.Id), header, recording);
            audit.Append(database =>
            {
                database.Add(SessionRecord.From(header));
                return new AuditEvent(actor, "session.start", $"Started recording session {header.Id}.")
                {
                    Subject = header.Id,
                    Details = new { header.RunId, header.Notes.SubjectCode, modules = header.Modules.Select(module => module.Id) },
                };
            });
            return writer;
        }
        catch (Exception failure) when (failure is IOException or SqliteException)
        {
            (writer ?? recording).Dispose();
            File.Delete(FilePath(header.Id));
            File.Delete(LockPath(header.Id));
            throw new IOException($"The session cannot be created. {failure.Message}", failure);
        }
    }

    /// <summary>Marks a session complete, after its last commit, and disposes of the writer.</summary>
    public void Complete(Actor actor, SessionWriter writer)
    {
        using (writer)
        {
            Close(actor, writer.Header.Id, SessionState.Complete);
        }

        File.Delete(LockPath(writer.Header.Id));
    }

    /// <summary>Newest first.</summary>
    public IReadOnlyList<SessionRecord> List(Actor actor, int skip = 0, int take = int.MaxValue)
    {
        actor.Require(Roles.Any, "list sessions");
        MarkInterrupted();
        using var database = folder.OpenDatabase();
        return [.. database.Set<SessionRecord>().AsNoTracking().OrderByDescending(session => session.StartedUtc).Skip(skip).Take(take)];
    }

    public SessionRecord Find(Actor actor, string id)
    {
        actor.Require(Roles.Any, "read sessions");
        MarkInterrupted();
        using var database = folder.OpenDatabase();
        return database.Set<SessionRecord>().AsNoTracking().SingleOrDefault(session => session.Id == id)
            ?? throw new NotFoundException($"There is no session '{id[..Math.Min(id.Length, 60)]}'. List the sessions to find its id.");
    }

    public SessionReader Open(Actor actor, string id) => new(FilePath(Find(actor, id).Id));

    /// <summary>Finds the sessions whose recorder has died.</summary>
    public void MarkInterrupted()
    {
        using var database = folder.OpenDatabase();
        var recording = database.Set<SessionRecord>().Where(session => session.State == SessionState.Recording).Select(session => session.Id);
        foreach (var id in recording.ToList())
        {
            using (var orphaned = FileLock.TryTake(LockPath(id), TimeSpan.Zero))
            {
                if (orphaned is null)
                {
                    continue;
                }

                // Asked again under the lock: its recorder may have finished since.
                if (recording.Contains(id))
                {
                    Close(Actor.System, id, SessionState.Interrupted);
                }
            }

            File.Delete(LockPath(id));
        }
    }

    internal string FilePath(string id) => folder.PathOf("sessions", $"{id}.bioz");

    private string LockPath(string id) => folder.PathOf("sessions", $"{id}.lock");

    private void Close(Actor actor, string id, SessionState state)
    {
        using var reader = new SessionReader(FilePath(id));
        var durationS = reader.DurationS();
        var lostFrames = (long)reader.Events().Where(happened => happened.Kind == SessionEventKind.Gap).Sum(gap => gap.DurationMs);
        var calibrations = reader.Tracks.Select(track => track.CalibrationId).OfType<long>().Distinct().ToList();
        audit.Append(database =>
        {
            var session = database.Set<SessionRecord>().Single(each => each.Id == id);
            (session.State, session.DurationS, session.LostFrames) = (state, durationS, lostFrames);
            database.AddRange(calibrations.Select(calibration => new SessionCalibration(id, calibration)));
            var ending = state == SessionState.Complete ? "complete" : "interrupted";
            return new AuditEvent(actor, $"session.{ending}", FormattableString.Invariant($"Session {id} is {ending} after {durationS:0.###} s."))
            {
                Subject = id,
                Details = new { durationS, lostFrames, calibrations },
            };
        });
    }
}
