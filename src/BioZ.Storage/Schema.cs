using BioZ.Storage.Backup;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage;

/// <summary>Keeps <c>bioz.db</c> at this version's format. Its format version is the list of migrations applied to it.</summary>
internal static class Schema
{
    // Kept out of the migrations, where a rebuilt table would silently lose them.
    private const string Guards = """
        CREATE TRIGGER IF NOT EXISTS AuditEntriesNoUpdate BEFORE UPDATE ON AuditEntries
        BEGIN SELECT RAISE(ABORT, 'The audit log is append-only.'); END;
        CREATE TRIGGER IF NOT EXISTS AuditEntriesNoDelete BEFORE DELETE ON AuditEntries
        BEGIN SELECT RAISE(ABORT, 'The audit log is append-only.'); END;
        CREATE TRIGGER IF NOT EXISTS CalibrationsNoUpdate
        BEFORE UPDATE OF Id, ModuleKey, SerialNumber, Firmware, Channel, TemperatureC, Person, CreatedUtc,
            Method, IsVirtual, Failure, ResultJson
        ON Calibrations BEGIN SELECT RAISE(ABORT, 'Calibrations are immutable.'); END;
        CREATE TRIGGER IF NOT EXISTS CalibrationsNoDelete BEFORE DELETE ON Calibrations
        BEGIN SELECT RAISE(ABORT, 'Calibrations are immutable.'); END;
        CREATE TRIGGER IF NOT EXISTS SessionAnnotationsNoUpdate BEFORE UPDATE ON SessionAnnotations
        BEGIN SELECT RAISE(ABORT, 'An annotation is never changed.'); END;
        """;

    public static void BringUpToDate(DataFolder folder, BioZDbContext database)
    {
        using var turn = FileLock.TryTake(folder.PathOf("schema.lock"), TimeSpan.FromMinutes(2))
            ?? throw new IOException("Another bioz is still upgrading it.");
        var known = database.Database.GetMigrations().ToList();
        RefuseNewer(folder, known);
        var applied = database.Database.GetAppliedMigrations().Count();
        if (applied < known.Count)
        {
            if (applied > 0)
            {
                FolderBackup.CopyDatabaseAndSeal(
                    folder, Directory.CreateDirectory(folder.PathOf($"before-{known[applied]}")).FullName);
            }

            // EF Core's own lock is a row that outlives a killed process; ours, held here, does not.
            database.Database.ExecuteSqlRaw("PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS __EFMigrationsLock");
            database.Database.Migrate();
        }

        database.Database.ExecuteSqlRaw(Guards);
    }

    private static void RefuseNewer(DataFolder folder, List<string> known)
    {
        if (!File.Exists(folder.DatabasePath))
        {
            return;
        }

        using var accepted = Sqlite.ConnectIfAccepted(folder.DatabasePath, file =>
        {
            if (file.Scalar("SELECT 1 FROM sqlite_schema WHERE name = '__EFMigrationsHistory'") is not null
                && file.Scalar("SELECT group_concat(MigrationId, ' ') FROM __EFMigrationsHistory") is string applied
                && applied.Split(' ').Except(known).Any())
            {
                throw new InvalidDataException(
                    $"A newer BioZ wrote {folder.Root}. Nothing was changed; upgrade BioZ to open it.");
            }
        });
    }
}
