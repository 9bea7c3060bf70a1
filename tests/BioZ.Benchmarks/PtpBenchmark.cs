using System.Diagnostics;
using BioZ.Emulator;

namespace BioZ.Benchmarks;

/// <summary>
/// How fast and how well four virtual modules lock, judged by their oscillators' true error and not by their servos.
/// </summary>
internal static class PtpBenchmark
{
    private static readonly TimeSpan Watch = TimeSpan.FromSeconds(30);

    public static async Task<object> RunAsync()
    {
        var since = Stopwatch.StartNew();
        await using var rack = await VirtualRack.StartAsync(new VirtualRackOptions { Count = 4, Seed = Random.Shared.Next() });
        var first = await MeasureAsync("From power-up", rack, since);

        since.Restart();
        await rack.Grandmaster!.PowerOffAsync();
        var second = await MeasureAsync("After losing the grandmaster", rack, since);
        return new { FromPowerUp = first, AfterGrandmasterLoss = second };
    }

    private static async Task<object> MeasureAsync(string title, VirtualRack rack, Stopwatch since)
    {
        await rack.WaitForClocksAsync();
        while (rack.Grandmaster is null)
        {
            // The others still follow the one that is gone.
            await Task.Delay(10);
            await rack.WaitForClocksAsync();
        }

        var (lockedS, master) = (since.Elapsed.TotalSeconds, rack.Grandmaster);
        var slaves = rack.Modules.Where(module => module.IsPowered && module != master).ToList();
        List<double> errorsUs = [];
        for (since.Restart(); since.Elapsed < Watch; await Task.Delay(20))
        {
            errorsUs.AddRange(slaves.Select(slave => slave.TrueClockLeadNs(master) / 1e3));
        }

        var (rmsUs, worstUs) = (Math.Sqrt(errorsUs.Average(error => error * error)), errorsUs.Max(Math.Abs));
        Console.WriteLine($"{title}: locked after {lockedS:F1} s, then {rmsUs:F3} µs rms and {worstUs:F3} µs at worst.");
        return new { LockedS = lockedS, RmsUs = rmsUs, WorstUs = worstUs };
    }
}
