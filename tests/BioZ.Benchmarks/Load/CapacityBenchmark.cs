using BioZ.Emulator;

namespace BioZ.Benchmarks.Load;

/// <summary>Many modules at eight tones each, calibrated and recording, against only reading the same sockets.</summary>
internal static class CapacityBenchmark
{
    private const int WarmUpS = 15, Seconds = 15, Parts = 3;

    public static async Task<object> RunAsync(int modules)
    {
        await using var lab = await LoadedLab.StartAsync(modules);
        var readingBefore = await SocketReader.MeasureAsync(lab.Rack);
        var (costs, isWhole) = await RecordAsync(lab);
        await lab.Host.PostAsync("stop");
        var readingPercent = (readingBefore + await SocketReader.MeasureAsync(lab.Rack)) / 2;

        var whole = new HostCost(costs[0].Before, costs[^1].After);
        var (timesReading, bytesPerFrame) = (whole.CorePercent / readingPercent, (double)whole.AllocatedBytes / whole.Frames);
        var megabytes = costs.ConvertAll(cost => Math.Round(cost.Megabytes));
        Console.WriteLine($"""
            {modules} modules for {whole.Seconds:F0} s: {(isWhole ? "no frame lost" : "FRAMES LOST")}.
              Host {whole.CorePercent:F1} % of a core, only reading {readingPercent:F1} %: {timesReading:F2} times.
              Memory {string.Join(", ", megabytes)} MB. All that is allocated comes to {bytesPerFrame:F1} bytes a frame.
            """);
        return new { modules, isWhole, hostPercent = whole.CorePercent, readingPercent, timesReading, megabytes, bytesPerFrame };
    }

    public static async Task<object> FindMostAsync(int from)
    {
        var most = 0;
        for (var modules = from; modules <= VirtualRackOptions.MaxCount; modules += 32)
        {
            try
            {
                await using var lab = await LoadedLab.StartAsync(modules);
                var ownBefore = Environment.CpuUsage.TotalTime;
                var (costs, isWhole) = await RecordAsync(lab);
                var ownS = (Environment.CpuUsage.TotalTime - ownBefore).TotalSeconds;
                Console.WriteLine(
                    $"{modules} modules: {(isWhole ? "no frame lost" : "frames lost")}. Host {costs[^1].CorePercent:F0} % of a "
                    + $"core and {costs[^1].Megabytes:F0} MB, emulator {100 * ownS / (WarmUpS + (Parts * Seconds)):F0} %.");
                most = isWhole ? modules : most;
            }
            catch (Exception failure) when (failure is IOException or HttpRequestException or OperationCanceledException)
            {
                Console.WriteLine($"{modules} modules: {failure.Message}");
            }

            if (most < modules)
            {
                break;
            }
        }

        return new { most };
    }

    /// <summary>Whether it is whole is read from the session's file, not from the host's counters.</summary>
    private static async Task<(List<HostCost> Costs, bool IsWhole)> RecordAsync(LoadedLab lab)
    {
        var id = await lab.RecordAsync();
        await Task.Delay(TimeSpan.FromSeconds(WarmUpS));
        var costs = new List<HostCost>();
        while (costs.Count < Parts)
        {
            costs.Add(await lab.MeasureAsync(Seconds));
        }

        await lab.Host.PostAsync("recordings/current/stop");
        return (costs, await StoredSession.IsWholeAsync(lab, id));
    }
}
