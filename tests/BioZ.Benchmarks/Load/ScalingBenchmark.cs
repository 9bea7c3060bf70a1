using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Benchmarks.Load;

/// <summary>Ten times the modules, viewers, session length and audit entries: by how much time and memory grow.</summary>
internal static class ScalingBenchmark
{
    private const int WarmUpS = 20, Seconds = 15;

    public static async Task<object> RunAsync() => new[]
    {
        await CompareAsync("modules, % of a core", 8, ModulesAsync),
        await CompareAsync("viewers, % of a core above none", 5, ViewersAsync),
        await CompareAsync("s of session, s to export as CSV", 600, seconds => ExportAsync(seconds, "csv")),
        await CompareAsync("s of session, s to report", 600, seconds => ExportAsync(seconds, "html")),
        await CompareAsync("audit entries, s to verify", 5000, VerifyAsync),
    };

    private static async Task<object> CompareAsync(string work, int size, Func<int, Task<(double Time, double Megabytes)>> cost)
    {
        var (one, ten) = (await cost(size), await cost(10 * size));
        var (timeRatio, memoryRatio) = (ten.Time / one.Time, ten.Megabytes / one.Megabytes);
        Console.WriteLine(
            $"{size} and {10 * size} {work}: {one.Time:F1} and {ten.Time:F1} ({timeRatio:F1} times); "
            + $"{one.Megabytes:F0} and {ten.Megabytes:F0} MB ({memoryRatio:F1} times).");
        return new { work, size, timeRatio, memoryRatio };
    }

    private static async Task<(double, double)> ModulesAsync(int modules)
    {
        await using var lab = await LoadedLab.StartAsync(modules);
        await lab.RecordAsync();
        var cost = await SettledAsync(lab);
        return (cost.CorePercent, cost.Megabytes);
    }

    private static async Task<(double, double)> ViewersAsync(int viewers)
    {
        await using var lab = await LoadedLab.StartAsync(modules: 8);
        await using var audience = await Audience.SignInAsync(lab);
        await lab.RecordAsync();
        var alone = await SettledAsync(lab);
        await audience.GrowAsync(browsers: 0, viewers);
        var watched = await SettledAsync(lab);
        return (watched.CorePercent - alone.CorePercent, watched.Megabytes);
    }

    private static async Task<HostCost> SettledAsync(LoadedLab lab)
    {
        await Task.Delay(TimeSpan.FromSeconds(WarmUpS));
        return await lab.MeasureAsync(Seconds);
    }

    private static Task<(double, double)> ExportAsync(int seconds, string format) => CommandAsync((folder, audit) =>
    [
        "sessions", "export", MadeSession.Record(new SessionStore(folder, audit), seconds, tones: 1).Id,
        "--out", folder.PathOf($"export.{format}"),
    ]);

    private static Task<(double, double)> VerifyAsync(int entries) => CommandAsync((_, audit) =>
    {
        for (var entry = 0; entry < entries; entry++)
        {
            audit.AppendSoon(new AuditEvent(Actor.CommandLine, "run.stop", "Pressed STOP."));
        }

        SpinWait.SpinUntil(() => audit.WaitingCount == 0);
        return ["audit", "verify"];
    });

    /// <param name="prepare">Fills a new data folder, and gives the command to time on it.</param>
    private static async Task<(double, double)> CommandAsync(Func<DataFolder, AuditLog, string[]> prepare)
    {
        var data = Directory.CreateTempSubdirectory("bioz-scaling-");
        try
        {
            string[] command;
            using (var folder = DataFolder.Open(data.FullName))
            {
                await using var audit = new AuditLog(folder, TimeProvider.System);
                command = prepare(folder, audit);
            }

            return await HostProcess.CostAsync(data.FullName, command);
        }
        finally
        {
            data.Delete(recursive: true);
        }
    }
}
