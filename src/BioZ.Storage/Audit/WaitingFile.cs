using System.Globalization;
using System.Text;
using BioZ.Storage.Accounts;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Audit;

/// <summary>
/// Entries that wait for the database on disk, where they outlast their process. The first line is a signature, and the second
/// holds them as JSON.
/// </summary>
internal sealed class WaitingFile
{
    private const string Prefix = "audit.waiting-";
    private const string SignaturePurpose = "waiting";

    private string _path;

    private WaitingFile(string path) => _path = path;

    /// <summary>Oldest first.</summary>
    public static List<WaitingFile> In(DataFolder folder) => [.. Directory.GetFiles(folder.Root, $"{Prefix}*.json")
        .Order(StringComparer.Ordinal).Select(path => new WaitingFile(path))];

    public static void Write(DataFolder folder, IReadOnlyList<AuditEntry> entries)
    {
        var json = StoredJson.Write(entries);
        var path = folder.PathOf(FormattableString.Invariant($"{Prefix}{DateTime.UtcNow.Ticks:D19}-{Guid.NewGuid():N}"));
        try
        {
            using (var file = DataFolder.CreatePrivateFile($"{path}.new"))
            {
                file.Write(Encoding.UTF8.GetBytes($"{AuditSeal.Open(folder)?.Hash(SignaturePurpose, json)}\n{json}"));
                file.Flush(flushToDisk: true);
            }

            File.Move($"{path}.new", $"{path}.json");
        }
        finally
        {
            File.Delete($"{path}.new");
        }
    }

    /// <summary>Adds its entries, unless a writer stored them and died before it could delete the file.</summary>
    public void AddTo(AuditTransaction transaction)
    {
        // The name is given the id that the first entry will get, so that the next writer can look whether it did.
        var entries = Read(transaction.Seal);
        var parts = Path.GetFileName(_path)[Prefix.Length..].Split('.');
        if (long.TryParse(parts[^2], CultureInfo.InvariantCulture, out var id) && IsStored(transaction.Database, id, entries[0]))
        {
            return;
        }

        var name = FormattableString.Invariant($"{Prefix}{parts[0]}.{transaction.NextId}.json");
        var renamed = Path.Combine(Path.GetDirectoryName(_path)!, name);
        File.Move(_path, renamed, overwrite: true);
        _path = renamed;
        entries.ForEach(transaction.Add);
    }

    public void Delete()
    {
        try
        {
            File.Delete(_path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The next writer sees that its entries are stored, and tries again.
        }
    }

    private static bool IsStored(BioZDbContext database, long id, AuditEntry entry) => database.Set<AuditEntry>().AsNoTracking()
        .Any(stored => stored.Id == id && stored.TimeUtc == entry.TimeUtc && stored.Actor == entry.Actor
            && stored.Summary == entry.Summary && stored.Details == entry.Details);

    // Without the signature, anyone who can write the folder could have the log vouch for an entry of their own.
    private List<AuditEntry> Read(AuditSeal seal)
    {
        var text = File.ReadAllText(_path);
        if (text.Split('\n', 2) is [var signature, var json] && signature == seal.Hash(SignaturePurpose, json))
        {
            return StoredJson.Read<List<AuditEntry>>(json);
        }

        const string Summary = "A file of waiting entries was not signed with this log's key. The details hold its text.";
        return [new AuditEvent(Actor.System, "audit.unverified", Summary) { Details = new { text } }
            .ToEntry(File.GetLastWriteTimeUtc(_path))];
    }
}
