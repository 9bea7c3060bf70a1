using System.Diagnostics;

namespace BioZ.Storage.Audit;

/// <summary>Lets one writer at a time, of any process, at the audit log.</summary>
internal static class AuditTurn
{
    private static readonly TimeSpan StallLimit = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>The turn, held until disposed.</summary>
    /// <inheritdoc cref="Wait"/>
    public static IDisposable Take(DataFolder folder, Func<bool>? givesUp = null)
    {
        // Whoever is next holds the second lock, so that a busy writer cannot take one turn after another.
        IDisposable? next = null, turn = null;
        try
        {
            Wait(folder, givesUp, time =>
            {
                next ??= FileLock.TryTake(folder.PathOf("audit.next.lock"), time);
                return (turn = FileLock.TryTake(folder.PathOf("audit.lock"), next is null ? TimeSpan.Zero : time)) is not null;
            });
            return turn!;
        }
        finally
        {
            next?.Dispose();
        }
    }

    /// <summary>Waits for as long as other writers keep storing entries, however many are ahead.</summary>
    /// <param name="givesUp">Asked several times a second.</param>
    /// <param name="tryEnter">Waits for at most the given time.</param>
    /// <exception cref="IOException">Whoever has the turn is stuck, or the caller gave up.</exception>
    public static void Wait(DataFolder folder, Func<bool>? givesUp, Func<TimeSpan, bool> tryEnter)
    {
        var (stalled, lastStoredUtc) = (Stopwatch.StartNew(), default(DateTime?));
        while (!tryEnter(LookInterval))
        {
            var storedUtc = File.GetLastWriteTimeUtc(folder.PathOf(AuditSeal.HeadFile));
            if (storedUtc != lastStoredUtc)
            {
                lastStoredUtc = storedUtc;
                stalled.Restart();
            }

            if (stalled.Elapsed > StallLimit || givesUp?.Invoke() == true)
            {
                throw new IOException(
                    "The audit log cannot be written, because another program is holding it. "
                    + $"End any program that is stuck on the data folder {folder.Root}.");
            }
        }
    }
}
