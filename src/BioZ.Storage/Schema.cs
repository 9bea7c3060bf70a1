using Microsoft.Data.Sqlite;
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
        BEFORE UPDATE OF Id, ModuleKey, SerialNumber, Firmware, Channel, TemperatureC, Person, CreatedUtc, Method, IsVirtual, Failure, ResultJson
        ON Calibrations BEGIN SELECT RAISE(ABORT, 'Calibrations are immutable.'); END;
        CREATE TRIGGER IF NOT EXISTS CalibrationsNoDelete BEFORE DELETE ON Calibrations
        BEGIN SELECT RAISE(ABORT, 'Calibrations are immutable.'); END;
        """;

    public static void BringUpToDate(DataFolder folder)
    {
        using var turn = FileLock.TryTake(folder.PathOf("schema.lock"), TimeSpan.FromMinutes(2))
            ?? throw new IOException("Another bioz is still upgrading it.");
        using var database = folder.OpenDatabase();
        var known = database.Database.GetMigrations().ToList();
        var applied = database.Database.GetAppliedMigrations().ToList();
        if (applied.Except(known).Any())
        {
            throw new InvalidDataException($"A newer BioZ wrote {folder.Root}. Nothing was changed; upgrade BioZ to open it.");
        }

        if (applied.Count < known.Count)
        {
            if (applied.Count > 0)
            {
                CopyDatabase(folder, folder.PathOf($"bioz.before-{known[applied.Count]}.db"));
            }

            // EF Core's own lock is a row that outlives a killed process; ours, held here, does not.
            database.Database.ExecuteSqlRaw("PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS __EFMigrationsLock");
            database.Database.Migrate();
        }

        database.Database.ExecuteSqlRaw(Guards);
    }

    /// <summary>A consistent copy, even while others write.</summary>
    public static void CopyDatabase(DataFolder folder, string targetPath)
    {
        using var database = folder.OpenDatabase();
        using var target = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = targetPath, Pooling = false }.ToString());
        database.Database.OpenConnection();
        ((SqliteConnection)database.Database.GetDbConnection()).BackupDatabase(target);
    }
}
