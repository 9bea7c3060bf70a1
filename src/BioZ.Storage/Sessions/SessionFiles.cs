using BioZ.Impedance;

namespace BioZ.Storage.Sessions;

/// <summary>Where a data folder keeps each session's file, its write-ahead log and its recorder's lock.</summary>
internal sealed class SessionFiles(DataFolder folder)
{
    private const int MaxIdLength = 64;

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

        return claim;
    }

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

        DeleteLock(id);
    }

    private string LockPath(string id) => folder.PathOf("sessions", $"{id}.lock");
}
