using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace BioZ.Storage;

/// <summary>Plain SQL, for what EF Core does not cover. Parameters are <c>$0</c>, <c>$1</c> and so on.</summary>
internal static class Sqlite
{
    public const string LikeEscape = "!";

    private const int NoCheckpointOnClose = 1006;

    public static SqliteConnection Connect(string source, SqliteOpenMode mode = SqliteOpenMode.ReadWriteCreate)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = source, Mode = mode, Pooling = false };
        var connection = new SqliteConnection(settings.ToString());
        connection.Open();
        return connection;
    }

    /// <summary>Opens a database that exists. If the check throws, not a byte of it or its log has changed.</summary>
    public static SqliteConnection ConnectIfAccepted(string path, Action<SqliteConnection> check)
    {
        var hasLog = File.Exists(path + "-wal");
        var connection = Connect(path, SqliteOpenMode.ReadWrite);
        try
        {
            check(connection);
            return connection;
        }
        catch
        {
            // Closing would move a crashed writer's log into the file.
            raw.sqlite3_db_config(connection.Handle, NoCheckpointOnClose, hasLog ? 1 : 0, out _);
            connection.Dispose();
            throw;
        }
    }

    /// <summary>A consistent copy, even while others write.</summary>
    public static void CopyTo(this SqliteConnection connection, string targetPath)
    {
        using var target = Connect(targetPath);
        connection.BackupDatabase(target);
    }

    /// <summary>Whether the file's content is at fault, rather than the disk or another process.</summary>
    public static bool IsDamage(this SqliteException failure) =>
        failure.SqliteErrorCode is raw.SQLITE_ERROR or raw.SQLITE_CORRUPT or raw.SQLITE_NOTADB or raw.SQLITE_TOOBIG;

    /// <summary>A pattern for LIKE that finds the text anywhere, wildcards and all.</summary>
    public static string LikeContaining(string text) =>
        $"%{string.Concat(text.Select(letter => $"%_{LikeEscape}".Contains(letter) ? LikeEscape + letter : $"{letter}"))}%";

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
}
