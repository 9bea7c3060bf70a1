using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions.Annotations;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Sessions;

/// <summary>The sessions of a data folder: a row each in <c>bioz.db</c>, and a file each under <c>sessions</c>.</summary>
public sealed class SessionStore(DataFolder folder, AuditLog audit)
{
    // With less, a recording would end almost as it began.
    private const long LeastRoomBytes = 8 << 20;

    private readonly SessionFiles _files = new(folder);
    private readonly SessionEndings _endings = new(folder, audit);
    private readonly UnfinishedSessions _unfinished = new(folder, audit);

    public DiskSpace Space { get; } = new(folder.PathOf("sessions"));

    /// <summary>Stores what is added to sessions. <see cref="SessionReader.Annotations"/> reads it.</summary>
    public AnnotationStore Annotations { get; } = new(folder, audit, audit.Time);

    public SessionWriter Create(Actor actor, SessionHeader header) => Create(actor, header, fallback: null);

    /// <summary>Creates a session that will say, if this process dies before completing it, that BioZ ended so.</summary>
    internal SessionWriter CreateRecording(Actor actor, SessionHeader header) => Create(actor, header, FallbackEnding.Crash);

    /// <summary>Marks a session complete, after its last commit, and disposes of the writer.</summary>
    public void Complete(Actor actor, SessionWriter writer) => Complete(actor, writer, ending: null);

    /// <summary>The same for a recording. It ended early if one of its events has an <see cref="SessionEvent.Ending"/>.</summary>
    internal void CompleteRecording(SessionWriter writer, Ending ending) => Complete(ending.AuditActor(), writer, ending);

    /// <summary>Disposes of the writer of a recording that cannot be completed. The session then counts as interrupted.</summary>
    internal void AbandonRecording(SessionWriter writer, Ending ending)
    {
        using (writer)
        {
            try
            {
                FallbackEnding.Write(_files.PathOf(writer.Header.Id), ending);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // The disk takes nothing at all. The caller's alarm is then the only account of the cause.
            }
        }
    }

    /// <summary>Corrects the start of a session that had to be created before its first measurement could begin.</summary>
    /// <exception cref="IOException">It cannot be stored.</exception>
    internal void SetStart(SessionWriter writer, DateTime startedUtc)
    {
        writer.Replace(writer.Header with { StartedUtc = startedUtc });
        try
        {
            using var database = folder.OpenDatabase();
            database.Set<SessionRecord>().Where(each => each.Id == writer.Header.Id)
                .ExecuteUpdate(row => row.SetProperty(each => each.StartedUtc, startedUtc));
        }
        catch (SqliteException failure)
        {
            throw new IOException($"The start of session {writer.Header.Id} cannot be stored. {failure.Message}", failure);
        }
    }

    /// <summary>
    /// Makes a session from a file or from another session, whole or not at all. Unlike a recording, a part of one is worth
    /// nothing, since its source is still there.
    /// </summary>
    public void CreateWhole(Actor actor, SessionHeader header, Action<SessionWriter> write)
    {
        if ((header.RecomputedFrom ?? header.ImportedFrom) is null)
        {
            throw new ArgumentException("A recording is never discarded, so it cannot be made this way.", nameof(header));
        }

        var writer = Create(actor, header, fallback: null, isAllOrNothing: true);
        try
        {
            write(writer);
        }
        catch (Exception failure)
        {
            writer.Dispose();
            _unfinished.Discard(actor, header.Id, failure is OperationCanceledException ? "was cancelled" : "failed");
            throw;
        }

        Complete(actor, writer);
        _files.MarkFinished(header.Id);
    }

    /// <summary>Newest first.</summary>
    public IReadOnlyList<SessionRecord> List(Actor actor, int skip = 0, int take = int.MaxValue) =>
        Search(actor, new SessionSearch(), skip, take).Sessions;

    public FoundSessions Search(Actor actor, SessionSearch search, int skip, int take)
    {
        actor.Require(Roles.Any, "list sessions");
        MarkInterrupted();
        using var database = folder.OpenDatabase();
        var found = search.Apply(database.Set<SessionRecord>());
        var page = found.OrderByDescending(session => session.StartedUtc).ThenByDescending(session => session.Id).Skip(skip)
            .Take(take);
        return new FoundSessions(Load(database, page), found.Count());
    }

    public SessionRecord Find(Actor actor, string id)
    {
        actor.Require(Roles.Any, "read sessions");
        MarkInterrupted();
        using var database = folder.OpenDatabase();
        return Load(database, database.Set<SessionRecord>().Where(session => session.Id == id)).SingleOrDefault()
            ?? throw NotFound(id);
    }

    /// <exception cref="InvalidDataException">Its file is missing or damaged, or a newer BioZ wrote it.</exception>
    public SessionReader Open(Actor actor, string id) =>
        new(SessionFile.Open(_files.PathOf(Find(actor, id).Id)), () => Annotations.Of(id));

    /// <summary>Removes a session for good. Its audit entries stay, and a new one gives the reason.</summary>
    public void Delete(Actor actor, string id, string reason)
    {
        actor.Require(Roles.Admin, "delete a session");
        reason = UserText.Required(reason, "The reason", UserText.MaxLineLength);
        var session = Find(actor, id);
        if (session.State == SessionState.Recording)
        {
            throw new InvalidRequestException($"Session {id} is still being recorded. End the recording first.");
        }

        audit.Append(database => database.Set<SessionRecord>().Where(each => each.Id == id).ExecuteDelete() == 0
            ? throw new NotFoundException($"Session {id} has just been deleted by someone else.")
            : new AuditEvent(actor, "session.delete", $"Deleted session {id}. Reason: {reason}")
            {
                Subject = id,
                Details = new { reason, session.StartedUtc, session.DurationS, session.Operator, session.SubjectCode },
            });
        try
        {
            _files.Delete(id);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"Session {id} is no longer listed, but its data are still on disk ({failure.Message}) "
                + $"Remove sessions/{id}.bioz and any -wal and -shm file of that name from the data folder.", failure);
        }
    }

    /// <summary>
    /// Finds the sessions whose process has died: a recording is kept as interrupted, and an import is discarded. One that cannot
    /// be dealt with now is tried again next time.
    /// </summary>
    public void MarkInterrupted()
    {
        _unfinished.DiscardAbandoned();
        _endings.MarkInterrupted();
    }

    internal static NotFoundException NotFound(string id) =>
        new($"There is no session '{id[..Math.Min(id.Length, 60)]}'. List the sessions to find its id.");

    internal string FilePath(string id) => _files.PathOf(id);

    private SessionWriter Create(Actor actor, SessionHeader header, Ending? fallback, bool isAllOrNothing = false)
    {
        var source = header.RecomputedFrom ?? header.ImportedFrom;
        actor.Require(
            source is null ? Roles.Operator : Roles.Operator | Roles.Admin, source is null ? "record" : "add a session");
        Space.Require(LeastRoomBytes, "a new session");

        // Held while recording: a session whose lock is free has lost its recorder.
        var recording = _files.ClaimNew(header.Id);
        SessionWriter? writer = null;
        try
        {
            if (isAllOrNothing)
            {
                _files.MarkUnfinished(header.Id);
            }

            if (fallback is not null)
            {
                FallbackEnding.Write(_files.PathOf(header.Id), fallback);
            }

            writer = new SessionWriter(_files.PathOf(header.Id), header, recording);
            audit.Append(database =>
            {
                database.Add(SessionRecord.From(header));
                var summary = source is null
                    ? $"Started recording session {header.Id}."
                    : $"Started session {header.Id} from {source}.";
                return new AuditEvent(actor, "session.start", summary)
                {
                    Subject = header.Id,
                    Details =
                        new { header.RunId, header.Notes.SubjectCode, modules = header.Modules.Select(module => module.Id) },
                };
            });
            return writer;
        }
        catch (Exception failure) when (failure is IOException or SqliteException)
        {
            (writer ?? recording).Dispose();
            _files.Delete(header.Id);
            throw new IOException($"The session cannot be created. {failure.Message}", failure);
        }
    }

    private void Complete(Actor actor, SessionWriter writer, Ending? ending)
    {
        using (writer)
        {
            try
            {
                _endings.Complete(actor, writer.Header.Id, ending);
            }
            catch (IOException failure) when (ending is not null)
            {
                // Before the lock is freed, or another process could take this for a crash.
                var reason = $"{ending.Reason} The session could then not be closed. {failure.Message}";
                AbandonRecording(writer, Ending.BySystem(EndCause.Storage, reason));
                throw;
            }
        }

        _files.DeleteLock(writer.Header.Id);
    }

    private List<SessionRecord> Load(BioZDbContext database, IQueryable<SessionRecord> sessions)
    {
        var loaded = sessions.AsNoTracking().ToList();
        var wrong = new AffectedSessions(folder, database).WithWrongCalibration(loaded.ConvertAll(session => session.Id));
        foreach (var session in loaded)
        {
            session.UsedWrongCalibration |= wrong.Contains(session.Id);
            session.IsFileMissing = !File.Exists(_files.PathOf(session.Id));
        }

        return loaded;
    }
}
