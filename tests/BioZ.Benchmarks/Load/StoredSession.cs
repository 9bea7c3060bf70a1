using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Benchmarks.Load;

/// <summary>Looks at what a server has put on its disk.</summary>
internal static class StoredSession
{
    public static async Task<T> ReadAsync<T>(string data, string id, Func<SessionReader, T> read)
    {
        using var folder = DataFolder.Open(data);
        await using var audit = new AuditLog(folder, TimeProvider.System);
        using var reader = new SessionStore(folder, audit).Open(Actor.CommandLine, id);
        return read(reader);
    }

    /// <summary>Every module has a calibrated row for every millisecond.</summary>
    public static Task<bool> IsWholeAsync(LoadedLab lab, string id) => ReadAsync(lab.Data, id, reader =>
    {
        var frames = reader.Tracks.Max(reader.EndRow);
        return reader.Tracks.Count == lab.Rack.Modules.Count && reader.Tracks.All(track =>
            track.CalibrationId is not null && reader.Blocks(track).Sum(block => block.RowCount) == frames);
    });
}
