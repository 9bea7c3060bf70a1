using System.Diagnostics;

namespace BioZ.Storage;

/// <summary>A lock between processes. The system frees it when its holder dies, however that happens.</summary>
public static class FileLock
{
    // Windows reports a sharing violation. Elsewhere .NET passes on flock's EWOULDBLOCK, whose number differs.
    private static readonly int HeldByAnother =
        OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>The lock, held until disposed, or null if someone else kept it for the whole wait.</summary>
    /// <exception cref="IOException">The file cannot be opened for another reason, such as a read-only disk.</exception>
    public static IDisposable? TryTake(string path, TimeSpan wait)
    {
        var started = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException failure) when (failure.HResult == HeldByAnother)
            {
                if (Stopwatch.GetElapsedTime(started) >= wait)
                {
                    return null;
                }

                Thread.Sleep(5);
            }
        }
    }
}
