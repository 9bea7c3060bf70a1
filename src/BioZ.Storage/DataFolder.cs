using BioZ.Storage.Backup;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage;

/// <summary>Everything that one installation stores. Several processes may have it open at once.</summary>
public sealed class DataFolder : IDisposable
{
    private const int BusyTimeoutS = 5;

    private readonly string _connectionString;
    private readonly DbContextOptions<BioZDbContext> _options;

    private DataFolder(string root)
    {
        Root = root;
        _connectionString =
            new SqliteConnectionStringBuilder { DataSource = DatabasePath, DefaultTimeout = BusyTimeoutS }.ToString();
        _options = new DbContextOptionsBuilder<BioZDbContext>().UseSqlite(_connectionString).Options;
    }

    public static string DefaultRoot { get; } = Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "bioz");

    public string Root { get; }

    public string DatabasePath => PathOf("bioz.db");

    /// <summary>Opens the folder, creating or migrating it as needed.</summary>
    /// <exception cref="InvalidDataException">A newer BioZ wrote it; nothing was changed.</exception>
    /// <exception cref="IOException">It cannot be written.</exception>
    public static DataFolder Open(string root)
    {
        var folder = new DataFolder(Path.GetFullPath(root));
        if (File.Exists(folder.PathOf(FolderBackup.UnfinishedFile)))
        {
            throw new InvalidDataException($"{folder.Root} is a backup that was cut short. Use another, or make it again.");
        }

        try
        {
            CreatePrivate(folder.Root);
            using var database = folder.OpenDatabase();
            Schema.BringUpToDate(folder, database);
            Directory.CreateDirectory(folder.PathOf("sessions"));
            return folder;
        }
        catch (Exception failure) when (failure is UnauthorizedAccessException or IOException or SqliteException)
        {
            throw new IOException(
                $"Cannot use the data folder {folder.Root}: {failure.Message} Fix that, or name another with --data.", failure);
        }
    }

    public string PathOf(params ReadOnlySpan<string> names) => Path.Combine([Root, .. names]);

    public BioZDbContext OpenDatabase() => new(_options);

    public void Dispose()
    {
        using var connection = new SqliteConnection(_connectionString);
        SqliteConnection.ClearPool(connection);
    }

    /// <summary>Subjects' data and the audit key are for this account alone.</summary>
    internal static void CreatePrivate(string path) => _ = OperatingSystem.IsWindows()
        ? Directory.CreateDirectory(path)
        : Directory.CreateDirectory(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

    /// <inheritdoc cref="CreatePrivate"/>
    internal static FileStream CreatePrivateFile(string path)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new FileStream(path, options);
    }
}
