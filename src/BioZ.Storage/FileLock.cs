using System.Diagnostics;

namespace BioZ.Storage;

/// <summary>A lock between processes. The system frees it when its holder dies, however that happens.</summary>
public static class FileLock
{
    /// <summary>The lock, held until disposed, or null if someone else kept it for the whole wait.</summary>
    public static IDisposable? TryTake(string path, TimeSpan wait)
    {
        var started = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException) when (File.Exists(path))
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
