using System.Diagnostics;

namespace BioZ.Web.Health;

/// <summary>How well the host keeps up. Counts run from the server's start.</summary>
/// <param name="Overload">Why viewers' updates are being slowed, or null.</param>
/// <param name="UnsavedMs">The age of the oldest frame that is not on disk yet; null while nothing is recorded.</param>
/// <param name="ViewerRoundTripMs">From sending an update to the browser's answer, at the 95th percentile.</param>
internal sealed record HostHealth(
    string? Overload, long Frames, long LostFrames, double? UnsavedMs, int AuditEntriesWaiting, int Viewers, long ViewerUpdates,
    double? ViewerRoundTripMs, ProcessUse Process, IReadOnlyList<ModuleHealth> Modules);

/// <summary>One module's stream and clock. The stream's figures are null unless it is in a run.</summary>
/// <param name="BacklogMs">Samples that have reached this machine and still wait to be read.</param>
/// <param name="ClockOffsetNs">The module's own estimate of its offset from the grandmaster; null unless it is locked.</param>
internal sealed record ModuleHealth(string Module, long? Frames, double? BacklogMs, int? Drops, double? ClockOffsetNs);

/// <summary>What this process takes of its machine.</summary>
/// <param name="HeapBytes">What the last collection of garbage left. Old garbage stays until a full one.</param>
internal sealed record ProcessUse(
    double UptimeS, double CpuS, long WorkingSetBytes, long HeapBytes, long AllocatedBytes, int Threads, int Handles)
{
    public static ProcessUse Read()
    {
        using var process = Process.GetCurrentProcess();
        var heap = GC.GetGCMemoryInfo();
        return new(
            (DateTime.UtcNow - process.StartTime.ToUniversalTime()).TotalSeconds, Environment.CpuUsage.TotalTime.TotalSeconds,
            Environment.WorkingSet, heap.HeapSizeBytes - heap.FragmentedBytes, GC.GetTotalAllocatedBytes(), process.Threads.Count,
            process.HandleCount);
    }
}
