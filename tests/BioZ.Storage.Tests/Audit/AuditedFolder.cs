using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Time.Testing;

namespace BioZ.Storage.Tests.Audit;

/// <summary>A new data folder with its audit log and a clock that the test moves.</summary>
public abstract class AuditedFolder : IAsyncDisposable
{
    private readonly ScratchFolder _scratch = new();

    protected AuditedFolder()
    {
        Folder = DataFolder.Open(_scratch.Path);
        Log = new AuditLog(Folder, Time);
    }

    protected static Actor Admin { get; } = new("root", Roles.Admin);

    protected FakeTimeProvider Time { get; } = new(new DateTimeOffset(2026, 3, 1, 12, 0, 0, TimeSpan.Zero));

    protected DataFolder Folder { get; }

    protected AuditLog Log { get; }

    public async ValueTask DisposeAsync()
    {
        await Log.DisposeAsync();
        Folder.Dispose();
        _scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Oldest first.</summary>
    protected List<AuditEntry> Entries(AuditFilter? filter = null) =>
        [.. new AuditReader(Folder, Log).Read(Admin, filter ?? new(), AuditReader.MaxPageSize).Entries.Reverse()];

    /// <summary>Runs SQL as another program would. A transaction it leaves open lasts until the result is disposed.</summary>
    protected IDisposable Sql(string text)
    {
        var connection = new SqliteConnection($"Data Source={Folder.DatabasePath};Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = text;
        try
        {
            command.ExecuteNonQuery();
            return connection;
        }
        catch (SqliteException)
        {
            connection.Dispose();
            throw;
        }
    }
}
