using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace BioZ.Storage.Sessions;

/// <summary>The format of a session's own SQLite file. Blobs are little-endian.</summary>
internal static class SessionFile
{
    public const int FormatVersion = 1;

    // "BioZ" in ASCII, so that the file is known for what it is under any name.
    private const int ApplicationId = 0x42696F5A;

    private const string Tables = """
        CREATE TABLE Header (Json TEXT NOT NULL);
        CREATE TABLE Tracks (Id INTEGER PRIMARY KEY, Json TEXT NOT NULL);
        CREATE TABLE Calibrations (Id INTEGER PRIMARY KEY, Json TEXT NOT NULL);
        CREATE TABLE Events (Id INTEGER PRIMARY KEY, TimeMs REAL NOT NULL, Json TEXT NOT NULL);
        CREATE INDEX EventsByTime ON Events (TimeMs);
        CREATE TABLE Blocks (
            Track INTEGER NOT NULL, FirstRow INTEGER NOT NULL, RowCount INTEGER NOT NULL,
            RangeV REAL NOT NULL, TemperatureC REAL NOT NULL, ClockOffsetNs INTEGER NOT NULL,
            Corrections BLOB NOT NULL, Quality BLOB NOT NULL, Samples BLOB NOT NULL);
        CREATE UNIQUE INDEX BlocksByRow ON Blocks (Track, FirstRow);
        CREATE TABLE Levels (
            Track INTEGER NOT NULL, Level INTEGER NOT NULL, FirstRow INTEGER NOT NULL, EndRow INTEGER NOT NULL,
            RowCount INTEGER NOT NULL, Quality INTEGER NOT NULL, Moments BLOB NOT NULL,
            PRIMARY KEY (Track, Level, FirstRow)) WITHOUT ROWID;
        """;

    public static SqliteConnection Create(string path)
    {
        var connection = Connect(path, SqliteOpenMode.ReadWriteCreate);
        try
        {
            // FULL makes each commit survive a power cut.
            connection.Execute($"""
                PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
                BEGIN; PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {FormatVersion}; {Tables} COMMIT;
                """);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <exception cref="InvalidDataException">It is not a session, or a newer BioZ wrote it.</exception>
    public static SqliteConnection Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new IOException($"The session's file {path} is missing. Restore it from a backup.");
        }

        var connection = Connect(path, SqliteOpenMode.ReadWrite);
        try
        {
            var isSession = (long)connection.Scalar("PRAGMA application_id")! == ApplicationId;
            return !isSession ? throw new InvalidDataException($"{path} is not a BioZ session.")
                : (long)connection.Scalar("PRAGMA user_version")! > FormatVersion
                    ? throw new InvalidDataException($"A newer BioZ wrote {path}. Nothing was changed; upgrade BioZ to open it.")
                    : connection;
        }
        catch (Exception failure)
        {
            connection.Dispose();
            if (failure is SqliteException)
            {
                throw new InvalidDataException($"{path} cannot be read as a BioZ session: {failure.Message}", failure);
            }

            throw;
        }
    }

    /// <summary>A command whose parameters are <c>$0</c>, <c>$1</c> and so on.</summary>
    public static SqliteCommand Command(this SqliteConnection connection, string sql, params ReadOnlySpan<object> values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (var index = 0; index < values.Length; index++)
        {
            command.Parameters.AddWithValue($"${index}", values[index]);
        }

        return command;
    }

    public static void Execute(this SqliteConnection connection, string sql, params ReadOnlySpan<object> values)
    {
        using var command = connection.Command(sql, values);
        command.ExecuteNonQuery();
    }

    public static object? Scalar(this SqliteConnection connection, string sql, params ReadOnlySpan<object> values)
    {
        using var command = connection.Command(sql, values);
        return command.ExecuteScalar();
    }

    /// <summary>A statement of the raw interface, which binds spans; ADO.NET would need a new array for every blob.</summary>
    public static sqlite3_stmt Prepare(this SqliteConnection connection, string sql)
    {
        SqliteException.ThrowExceptionForRC(raw.sqlite3_prepare_v2(connection.Handle, sql, out var statement), connection.Handle);
        return statement;
    }

    public static void Run(this SqliteConnection connection, sqlite3_stmt statement)
    {
        raw.sqlite3_step(statement);

        // Resetting returns the step's error, if there was one.
        SqliteException.ThrowExceptionForRC(raw.sqlite3_reset(statement), connection.Handle);
    }

    private static SqliteConnection Connect(string path, SqliteOpenMode mode)
    {
        var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false }.ToString());
        connection.Open();
        return connection;
    }
}
