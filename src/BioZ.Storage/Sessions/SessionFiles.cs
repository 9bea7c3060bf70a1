using BioZ.Impedance;
using BioZ.Storage.Backup;

namespace BioZ.Storage.Sessions;

/// <summary>Where a data folder keeps each session's file, its write-ahead log and its recorder's lock.</summary>
internal sealed class SessionFiles(DataFolder folder)
{
    private const int MaxIdLength = 64;
    private const string UnfinishedEnding = ".unfinished";

    /// <summary>An id becomes a file's name and part of links.</summary>
    public static bool IsId(string id) => id.Length is > 0 and <= MaxIdLength && char.IsAsciiLetterOrDigit(id[0])
        && id.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_');

    public string PathOf(string id) => folder.PathOf("sessions", $"{id}.bioz");

    public IDisposable? TryLock(string id) => FileLock.TryTake(LockPath(id), TimeSpan.Zero);

    /// <summary>The lock of an id that has no file yet.</summary>
    public IDisposable ClaimNew(string id)
    {
        if (!IsId(id))
        {
            throw new InvalidRequestException(
                $"A session's id has up to {MaxIdLength} letters, digits, hyphens and underscores.");
        }

        var claim = TryLock(id) ?? throw new IOException($"Session {id} is in use. Try again later.");
        if (File.Exists(PathOf(id)))
        {
            claim.Dispose();
            DeleteLock(id);
            throw new InvalidRequestException($"The data folder already has a file sessions/{id}.bioz. Move it away first.");
        }

        // A mark that outlived an earlier session of this id must not condemn the new one.
        MarkFinished(id);
        return claim;
    }

    /// <summary>Has a session discarded unless it is finished. Call it under the new claim, before any file exists.</summary>
    public void MarkUnfinished(string id)
    {
        Directory.CreateDirectory(ScratchFile.RootOf(folder));
        File.WriteAllBytes(UnfinishedPath(id), []);
    }

    public void MarkFinished(string id)
    {
        if (File.Exists(UnfinishedPath(id)))
        {
            File.Delete(UnfinishedPath(id));
        }
    }

    public IReadOnlyList<string> Unfinished() => ScratchFile.RootOf(folder) is var root && Directory.Exists(root)
        ? [.. Directory.GetFiles(root, $"*{UnfinishedEnding}").Select(path => Path.GetFileNameWithoutExtension(path)).Where(IsId)]
        : [];

    /// <summary>Removes what lies beside a session only while it is being written.</summary>
    public void DeleteLock(string id)
    {
        try
        {
            File.Delete(FallbackEnding.PathOf(PathOf(id)));
            File.Delete(LockPath(id));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Windows refuses while someone is trying the lock. A file that stays behind is empty, and locks nothing.
        }
    }

    public void Delete(string id)
    {
        foreach (var ending in (string[])["", "-wal", "-shm"])
        {
            File.Delete(PathOf(id) + ending);
        }

        MarkFinished(id);
        DeleteLock(id);
    }

    private string UnfinishedPath(string id) => Path.Combine(ScratchFile.RootOf(folder), id + UnfinishedEnding);

    private string LockPath(string id) => folder.PathOf("sessions", $"{id}.lock");
}
