using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;
using Microsoft.Data.Sqlite;

namespace BioZ.Storage.Backup;

/// <summary>Writes a session as one file that <see cref="SessionImporter"/> takes into another installation.</summary>
public sealed class SessionArchiver(DataFolder folder, AuditLog audit, TimeProvider time)
{
    private readonly SessionStore _store = new(folder, audit);

    /// <summary>The file appears whole or not at all. Gives the session's checksum.</summary>
    public string Write(Actor actor, string id, string path, CancellationToken cancel = default)
    {
        var session = _store.Find(actor, id);
        path = Path.GetFullPath(path);
        if (session.State == SessionState.Recording)
        {
            throw new InvalidRequestException($"Session {id} is still being recorded. End the recording first.");
        }

        if (Path.Exists(path) || !Directory.Exists(Path.GetDirectoryName(path)))
        {
            throw new InvalidRequestException(
                $"{path} exists already, or its folder does not. Name a new file in a folder that exists.");
        }

        var partial = $"{path}.{Guid.NewGuid():N}.partial";
        try
        {
            using (var source = SessionFile.Open(_store.FilePath(id)))
            {
                new DiskSpace(Path.GetDirectoryName(path)!).Require(new FileInfo(_store.FilePath(id)).Length, "the archive");
                source.CopyTo(partial);
            }

            var checksum = Seal(actor, session, partial, cancel);
            File.Move(partial, path);
            return checksum;
        }
        catch (SqliteException failure)
        {
            throw new IOException($"Session {id} cannot be archived ({failure.Message}) Check both disks.", failure);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    /// <summary>Sends the archive, which is first made on the data folder's disk.</summary>
    public async Task WriteAsync(Actor actor, string id, Stream target, CancellationToken cancel = default)
    {
        actor.Require(Roles.Any, "archive a session");
        using var scratch = new ScratchFile(folder);
        Write(actor, id, scratch.Path, cancel);
        await using var file = File.OpenRead(scratch.Path);
        await file.CopyToAsync(target, cancel);
    }

    private string Seal(Actor actor, SessionRecord session, string path, CancellationToken cancel)
    {
        // Without a write-ahead log it is one file, and can be read from a disk that cannot be written.
        using var file = Sqlite.Connect(path);
        file.Execute("PRAGMA journal_mode = DELETE");
        if (SessionFile.VersionOf(file) == 1)
        {
            // Only the copy: it needs a place for its annotations and its seal. It keeps format 1's checksum.
            file.Execute(SessionFormat.From1To2);
        }

        using var reader = new SessionReader(file);
        var (checksum, content) = SessionChecksum.Both(reader, cancel);
        audit.Append(new AuditEvent(actor, "session.archive", $"Archived session {session.Id}.")
        {
            Subject = session.Id,
            Details = new { checksum, content },
        });

        var calibrations = SessionTotals.Of(reader).Calibrations.Select(CalibrationStore.SubjectOf);
        var run = !session.IsFromArchive && reader.Header.RunId is { Length: > 0 } id ? id : session.Id;
        List<string> subjects = [session.Id, run, .. calibrations];
        using var database = folder.OpenDatabase();
        var entries = database.Set<AuditEntry>().Where(each => subjects.Contains(each.Subject)).OrderBy(each => each.Id).Select(
            each => new ArchivedAuditEntry(
                each.Id, each.TimeUtc, each.Actor, each.Action, each.Subject, each.Summary, each.Details, each.Hash));
        var origin = new SessionOrigin(
            time.GetUtcNow().UtcDateTime, actor.Name, session.State, session.UsedWrongCalibration, checksum,
            AuditVerification.Run(actor, folder).Problem, [.. entries]);
        using var transaction = file.BeginTransaction();
        file.Execute(SessionOrigin.Insert, StoredJson.Write(origin with { Ending = session.Ending }));
        foreach (var annotation in _store.Annotations.Of(session.Id))
        {
            file.Execute("INSERT INTO Annotations (Json) VALUES ($0)", StoredJson.Write(annotation));
        }

        file.Execute("UPDATE Integrity SET Seal = $0", SessionChecksum.SealOf(reader, content));
        transaction.Commit();
        return checksum;
    }
}
