using System.Diagnostics;

namespace BioZ.Lxi.Network;

/// <summary>
/// Nanoseconds since 1970, as the machine's clock read at start-up, counted on from there without ever stepping.
/// </summary>
public static class MachineTime
{
    private const long WallStepNs = 100_000;
    private static readonly long StartTicks = Stopwatch.GetTimestamp();
    private static readonly long StartNs = MeasureWallLead(() => ElapsedNs);
    private static long WallLeadNs;

    public static long NowNs => StartNs + ElapsedNs;

    private static long ElapsedNs => (long)((Stopwatch.GetTimestamp() - StartTicks) * (1e9 / Stopwatch.Frequency));

    private static long WallNs => (DateTime.UtcNow - DateTime.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick;

    /// <summary>Converts a kernel timestamp, which is on the wall clock and so moves whenever someone sets that.</summary>
    internal static long FromWallClock(long wallNs)
    {
        if (Math.Abs(WallNs - NowNs - Volatile.Read(ref WallLeadNs)) > WallStepNs
            && MeasureWallLead(() => NowNs) is var leadNs && Math.Abs(leadNs - Volatile.Read(ref WallLeadNs)) > WallStepNs)
        {
            Volatile.Write(ref WallLeadNs, leadNs);
        }

        return wallNs - Volatile.Read(ref WallLeadNs);
    }

    // The thread can be put aside between two readings, so the tightest of several pairs counts.
    private static long MeasureWallLead(Func<long> steadyNs) => Enumerable.Range(0, 20)
        .Select(_ => (Before: steadyNs(), Wall: WallNs, After: steadyNs()))
        .OrderBy(reading => reading.After - reading.Before)
        .Select(reading => reading.Wall - reading.Before - ((reading.After - reading.Before) / 2))
        .First();
}
