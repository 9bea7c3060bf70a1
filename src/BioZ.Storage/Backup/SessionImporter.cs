using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;
using BioZ.Storage.Sessions.Annotations;
using Microsoft.Data.Sqlite;

namespace BioZ.Storage.Backup;

/// <summary>Takes in an archived session. The archive is never kept: what passes the checks is written into a new file.</summary>
public sealed class SessionImporter(DataFolder folder, AuditLog audit)
{
    private const int BytesPerCommit = 8 << 20;
    private const int BlocksPerCommit = 2000;

    private readonly SessionFiles _files = new(folder);
    private readonly DiskSpace _space = new(folder.PathOf("sessions"));

    /// <summary>Gives the session's id, which stays the same. After a failure nothing has changed.</summary>
    /// <exception cref="InvalidDataException">It is no archive, it is damaged, or a newer BioZ wrote it.</exception>
    public string Import(Actor actor, string path, CancellationToken cancel = default)
    {
        actor.Require(Roles.Operator | Roles.Admin, "import a session");
        if (!File.Exists(path))
        {
            throw new NotFoundException($"There is no file {path}. Name one that 'bioz sessions archive' wrote.");
        }

        try
        {
            using var source = ArchiveChecks.Open(path, out var origins);
            new UnfinishedSessions(folder, audit).DiscardAbandoned();
            RequireNew(source.Header.Id);
            _space.Require(new FileInfo(path).Length, "the session");
            using var scratch = new ScratchFile(folder);
            Rewrite(source, scratch.Path, cancel);
            Admit(actor, source, scratch.Path, origins[^1], cancel);
            return source.Header.Id;
        }
        catch (Exception failure) when (failure is OverflowException || (failure is SqliteException sql && sql.IsDamage()))
        {
            throw new InvalidDataException(
                "The file is not a whole BioZ archive. Make one with 'bioz sessions archive'.", failure);
        }
        catch (SqliteException failure)
        {
            throw new IOException($"The session cannot be imported ({failure.Message}) Check the file and the disk.", failure);
        }
    }

    /// <summary>The same for an upload.</summary>
    public async Task<string> ImportAsync(Actor actor, Stream archive, CancellationToken cancel = default)
    {
        actor.Require(Roles.Operator | Roles.Admin, "import a session");
        using var scratch = new ScratchFile(folder);
        await using (var file = File.Create(scratch.Path))
        {
            var buffer = new byte[1 << 20];
            while (await archive.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancel) is > 0 and var count)
            {
                _space.Require(count, "the upload");
                await file.WriteAsync(buffer.AsMemory(0, count), cancel);
            }
        }

        return Import(actor, scratch.Path, cancel);
    }

    private void RequireNew(string id)
    {
        using var database = folder.OpenDatabase();
        if (database.Set<SessionRecord>().Any(session => session.Id == id))
        {
            throw new InvalidRequestException($"Session {id} is already here. To replace it, have an admin delete it first.");
        }
    }

    private void Rewrite(SessionReader source, string path, CancellationToken cancel)
    {
        using var writer = new SessionWriter(path, source.Header, recordingLock: null, source.ChecksumVersion);
        writer.CopyRecords(source, Renumber(source.Calibrations()));
        foreach (var track in source.Tracks)
        {
            var (batch, bytes) = (new List<Block>(), 0L);
            foreach (var block in ArchiveChecks.Blocks(source, track))
            {
                batch.Add(block.CopyFor(track));
                if ((bytes += sizeof(float) * block.Values.Length) > BytesPerCommit || batch.Count == BlocksPerCommit)
                {
                    cancel.ThrowIfCancellationRequested();
                    _space.Require(bytes, "the session");
                    writer.Commit(batch, [], []);
                    (batch, bytes) = ([], 0);
                }
            }

            writer.Commit(batch, [], []);
        }

        foreach (var (json, volts) in ArchiveChecks.Captures(source))
        {
            writer.SaveCapture(json, volts);
        }
    }

    /// <summary>
    /// By the archive's ids. A calibration takes our id if we hold the very same one, and otherwise a negative id.
    /// </summary>
    private Dictionary<long, long> Renumber(IReadOnlyList<CalibrationRecord> calibrations)
    {
        using var database = folder.OpenDatabase();
        var (renumbered, taken) = (new Dictionary<long, long>(), new HashSet<long>());
        foreach (var theirs in calibrations)
        {
            var id = database.Set<CalibrationRecord>()
                .Where(each => each.ModuleKey == theirs.ModuleKey && each.CreatedUtc == theirs.CreatedUtc
                    && each.ResultJson == theirs.ResultJson)
                .Select(each => (long?)each.Id).FirstOrDefault() ?? -Math.Abs(theirs.Id);
            while (id == 0 || !taken.Add(id))
            {
                id = Math.Min(id, 0) - 1;
            }

            renumbered[theirs.Id] = id;
        }

        return renumbered;
    }

    private void Admit(Actor actor, SessionReader archive, string path, SessionOrigin origin, CancellationToken cancel)
    {
        SessionRecord session;
        SessionTotals totals;
        string content;
        var annotations = ArchiveChecks.Annotations(archive);
        using (var written = new SessionReader(SessionFile.Open(path)))
        {
            (var checksum, content) = SessionChecksum.Both(written, cancel);
            ArchiveChecks.RequireUnchanged(archive, origin, checksum, content);
            (session, totals) = (SessionRecord.From(written.Header), SessionTotals.Of(written));
        }

        totals = totals with { Ending = totals.Ending ?? origin.Ending };

        // Closing empties the log into the file, unless the disk is failing.
        if (File.Exists(path + "-wal"))
        {
            throw new IOException("The session could not be written whole. Check the disk.");
        }

        (session.IsFromArchive, session.UsedWrongCalibration) = (true, origin.UsedWrongCalibration);
        var claim = _files.ClaimNew(session.Id);
        try
        {
            using (claim)
            {
                _files.MarkUnfinished(session.Id);
                File.Move(path, _files.PathOf(session.Id));
                audit.Append(database =>
                {
                    totals.Enter(database, database.Add(session).Entity, origin.State);
                    database.AddRange(annotations.Select(each => AnnotationRow.Of(session.Id, each)));
                    return new AuditEvent(actor, "session.import", $"Imported session {session.Id} from an archive.")
                    {
                        Subject = session.Id,
                        Details = new
                        {
                            origin.Checksum,
                            content,
                            origin.ArchivedUtc,
                            origin.ArchivedBy,
                            origin.AuditProblem,
                            totals.DurationS,
                        },
                    };
                });
            }
        }
        catch (IOException)
        {
            _files.Delete(session.Id);
            throw;
        }

        _files.MarkFinished(session.Id);
        _files.DeleteLock(session.Id);
    }
}
