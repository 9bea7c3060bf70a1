using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using Microsoft.Data.Sqlite;

namespace BioZ.Storage.Backup;

/// <summary>A backup that was made.</summary>
/// <param name="Problems">What was found wrong on the way, each as a sentence. Whatever could be read is in the copy.</param>
public sealed record BackupResult(string Folder, int Sessions, long Bytes, IReadOnlyList<string> Problems);

/// <summary>Copies a data folder while it is in use. The copy is itself a data folder.</summary>
public sealed class FolderBackup(DataFolder folder, AuditLog audit)
{
    /// <summary>In a backup until it is whole, so that one that was cut short is never taken for a data folder.</summary>
    internal const string UnfinishedFile = "backup.unfinished";

    /// <param name="target">A folder that is new or empty. After a failure it is empty.</param>
    /// <param name="progress">Hears how many sessions are done, and of how many.</param>
    public BackupResult Write(Actor actor, string target, Action<int, int>? progress = null, CancellationToken cancel = default)
    {
        actor.Require(Roles.Admin, "make a backup");
        target = Path.GetFullPath(target);
        if (File.Exists(target) || (Directory.Exists(target) && Directory.EnumerateFileSystemEntries(target).Any()))
        {
            throw new InvalidRequestException($"{target} is not an empty folder. Name a new one; a backup never overwrites.");
        }

        DataFolder.CreatePrivate(target);
        List<string> problems = [];
        int sessions;
        try
        {
            new DiskSpace(target)
                .Require(SizeOf(folder.PathOf("sessions")) + new FileInfo(folder.DatabasePath).Length, "the backup");
            File.WriteAllText(Path.Combine(target, UnfinishedFile), "");
            sessions = Copy(target, problems, progress, cancel);
            File.Delete(Path.Combine(target, UnfinishedFile));
            using var copy = DataFolder.Open(target);
            problems.AddRange(AuditVerification.Run(actor, copy).Problem is { } problem ? [$"In the audit log: {problem}"] : []);
        }
        catch (Exception failure)
        {
            Array.ForEach(Directory.GetDirectories(target), inner => Directory.Delete(inner, recursive: true));
            Array.ForEach(Directory.GetFiles(target), File.Delete);
            if (failure is SqliteException)
            {
                throw new IOException($"The backup failed ({failure.Message}) Check both disks.", failure);
            }

            throw;
        }

        var result = new BackupResult(target, sessions, SizeOf(target), problems);
        try
        {
            audit.Append(
                new AuditEvent(actor, "backup.create", $"Backed up {sessions} sessions to {target}.") { Details = result });
        }
        catch (IOException failure)
        {
            // A full or failing disk is just when a backup is wanted.
            problems.Add($"The backup could not be logged. {failure.Message}");
        }

        return result;
    }

    /// <summary>The head goes first: entries added meanwhile then lie beyond it, which verifies.</summary>
    internal static void CopyDatabaseAndSeal(DataFolder folder, string target)
    {
        using (AuditTurn.Take(folder))
        {
            CopyIfPresent(folder.Root, target, AuditSeal.KeyFile);
            CopyIfPresent(folder.Root, target, AuditSeal.HeadFile);
        }

        using var database = Sqlite.Connect(folder.DatabasePath, SqliteOpenMode.ReadWrite);
        database.CopyTo(Path.Combine(target, Path.GetFileName(folder.DatabasePath)));
    }

    private static long SizeOf(string path) => new DirectoryInfo(path).EnumerateFiles("*", SearchOption.AllDirectories)
        .Sum(file => file.Exists ? file.Length : 0);

    private static void CopyIfPresent(string from, string to, string name)
    {
        if (File.Exists(Path.Combine(from, name)))
        {
            using var source = new FileStream(Path.Combine(from, name), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var copy = DataFolder.CreatePrivateFile(Path.Combine(to, name));
            source.CopyTo(copy);
            copy.Flush(flushToDisk: true);
        }
    }

    /// <summary>The problem with it, if any.</summary>
    private static string? CopySession(string path, string target)
    {
        var name = Path.GetFileName(path);
        try
        {
            using (var session = SessionFile.Open(path))
            {
                session.CopyTo(Path.Combine(target, name));
            }

            using var copy = Sqlite.Connect(Path.Combine(target, name));
            return copy.Scalar("PRAGMA quick_check(1)") is "ok" ? null : $"{name} is damaged. Restore it from an earlier backup.";
        }
        catch (Exception failure) when (failure is InvalidDataException || (failure is SqliteException sql && sql.IsDamage()))
        {
            // What cannot be understood here may yet be rescued elsewhere.
            CopyIfPresent(Path.GetDirectoryName(path)!, target, name);
            CopyIfPresent(Path.GetDirectoryName(path)!, target, name + "-wal");
            return failure is SqliteException damage ? SessionFile.Explain(damage, name).Message : failure.Message;
        }
    }

    private int Copy(string target, List<string> problems, Action<int, int>? progress, CancellationToken cancel)
    {
        // Whatever is still listed as being recorded then has a recorder.
        new SessionEndings(folder, audit).MarkInterrupted();
        CopyDatabaseAndSeal(folder, target);
        CopyIfPresent(folder.Root, target, "appsettings.json");

        // The copy's own list: a session that began since is not in it, and each that is has its file by now.
        using var copy = Sqlite.Connect(Path.Combine(target, Path.GetFileName(folder.DatabasePath)));
        var ids = (copy.Scalar("SELECT group_concat(Id, ' ') FROM Sessions") as string)?.Split(' ') ?? [];
        var sessions = Directory.CreateDirectory(Path.Combine(target, "sessions")).FullName;
        foreach (var (done, id) in ids.Index())
        {
            cancel.ThrowIfCancellationRequested();
            progress?.Invoke(done, ids.Length);
            var path = new SessionFiles(folder).PathOf(id);
            if (File.Exists(FallbackEnding.PathOf(path)))
            {
                FallbackEnding.Write(Path.Combine(sessions, Path.GetFileName(path)), FallbackEnding.Backup);
            }

            problems.AddRange(CopySession(path, sessions) is { } problem ? [problem] : []);
        }

        return ids.Length;
    }
}
