using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace BioZ.Storage.Sessions;

/// <summary>Makes and opens a session's own SQLite file, which <c>docs/data-format.md</c> describes.</summary>
internal static class SessionFile
{
    public const int PageBytes = 16384;

    // "BioZ" in ASCII, so that the file is known for what it is under any name.
    private const int ApplicationId = 0x42696F5A;
    private const int MaxUntrustedRowBytes = 64 << 20;

    /// <param name="checksumVersion">The format that the session was first stored in, whose checksum it keeps for good.</param>
    public static SqliteConnection Create(string path, SessionHeader header, int checksumVersion = SessionFormat.Newest)
    {
        var connection = Sqlite.Connect(path);
        try
        {
            // FULL makes each commit survive a power cut; on macOS it takes fullfsync too.
            connection.Execute($"""
                PRAGMA page_size = {PageBytes}; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
                BEGIN; PRAGMA application_id = {ApplicationId}; {SessionFormat.Schema(SessionFormat.Newest)}
                INSERT INTO Header VALUES ($0); UPDATE Integrity SET ChecksumVersion = $1; COMMIT;
                """, StoredJson.Write(header), checksumVersion);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <exception cref="InvalidDataException">It is missing, it is not a session, or a newer BioZ wrote it.</exception>
    public static SqliteConnection Open(string path)
    {
        var name = $"The session's file {Path.GetFileName(path)}";
        try
        {
            return File.Exists(path)
                ? Sqlite.ConnectIfAccepted(path, connection => RequireOurs(connection, name))
                : throw new InvalidDataException($"{name} is missing. Restore it from a backup.");
        }
        catch (SqliteException failure)
        {
            throw Explain(failure, name);
        }
    }

    /// <summary>For a file from elsewhere: it is only read, and holds nothing but our own tables, all sound.</summary>
    /// <exception cref="SqliteException">It is no database.</exception>
    public static SqliteConnection OpenUntrusted(string path)
    {
        var escaped = string.Join('/', Path.GetFullPath(path).Split(Path.DirectorySeparatorChar).Select(Uri.EscapeDataString));

        // A drive letter needs a slash before it, and a network share keeps both of its own.
        var uriPath = escaped.StartsWith('/') ? escaped : "/" + escaped;
        var connection = Sqlite.Connect($"file://{uriPath}?immutable=1", SqliteOpenMode.ReadOnly);
        try
        {
            raw.sqlite3_limit(connection.Handle, raw.SQLITE_LIMIT_LENGTH, MaxUntrustedRowBytes);
            connection.Execute("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON");
            RequireOurs(connection, "The file");

            // A view or a computed column in a table's place could run for ever.
            using var model = Sqlite.Connect(":memory:");
            model.Execute(SessionFormat.Schema(VersionOf(connection))!);
            return SchemaOf(connection) == SchemaOf(model) && connection.Scalar("PRAGMA integrity_check(1)") is "ok"
                ? connection
                : throw new InvalidDataException(
                    "The file is damaged, or was changed by another program. Archive the session again.");
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    public static int VersionOf(SqliteConnection file) => (int)(long)file.Scalar("PRAGMA user_version")!;

    /// <param name="name">Starts the sentence.</param>
    public static Exception Explain(SqliteException failure, string name) => failure.IsDamage()
        ? new InvalidDataException($"{name} is damaged ({failure.Message}) Restore it from a backup.", failure)
        : new IOException($"{name} cannot be read ({failure.Message}) Check the disk.", failure);

    private static void RequireOurs(SqliteConnection connection, string name)
    {
        if ((long)connection.Scalar("PRAGMA application_id")! != ApplicationId || VersionOf(connection) < 1)
        {
            throw new InvalidDataException($"{name} is not a BioZ session. Use a backup or an archive of it.");
        }

        if (VersionOf(connection) > SessionFormat.Newest)
        {
            throw new InvalidDataException($"{name} was written by a newer BioZ. Nothing was changed; upgrade BioZ to open it.");
        }
    }

    private static string SchemaOf(SqliteConnection connection) => string.Concat(
        (connection.Scalar("SELECT group_concat(sql, ';' ORDER BY name) FROM sqlite_schema") as string ?? "")
        .Where(letter => !char.IsWhiteSpace(letter)));
}
