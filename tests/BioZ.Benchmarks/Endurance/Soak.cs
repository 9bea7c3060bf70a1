using System.Diagnostics;
using BioZ.Benchmarks.Load;
using BioZ.Web.Health;

namespace BioZ.Benchmarks.Endurance;

/// <param name="Faults">What the host got wrong. The soak passes if there is nothing.</param>
internal sealed record SoakResult(
    IReadOnlyDictionary<string, int> Mischief, FrameCount Frames, IReadOnlyList<Growth> Growth, IReadOnlyList<string> Faults);

/// <summary>Of the first and the last third of the time after the first round of mischief.</summary>
internal sealed record Growth(string Name, double Early, double Late, double Allowed);

/// <summary>Records from sixteen modules while everything around the host goes wrong, then checks every frame.</summary>
internal static class Soak
{
    private const int Modules = 16, Tones = 4, LeastReadings = 12, LastTries = 15;
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(3);

    // A new host's memory rises for about six minutes before it levels off, so a short soak sees only that slope.
    private const double WarmUpMB = 40;
    private static readonly TimeSpan Short = TimeSpan.FromMinutes(15);

    public static async Task<object> RunAsync(TimeSpan duration, int seed)
    {
        await using var lab = await LoadedLab.StartAsync(Modules, Tones);
        await using var audience = await Audience.SignInAsync(lab);
        var id = await lab.RecordAsync();
        await audience.GrowAsync(browsers: 1, Mischief.Circuits);

        using var over = new CancellationTokenSource(duration);
        var (mischief, clock) = (new Mischief(lab, audience, id, new Random(seed)), Stopwatch.StartNew());
        var uses = new List<ProcessUse>();
        var making = mischief.MakeAsync(over.Token);
        Task[] work = [making, AttendAsync(lab, mischief, uses, making)];
        await await Task.WhenAny(work).WaitAsync(duration + Grace);
        await Task.WhenAll(work).WaitAsync(Grace);
        var leastS = clock.Elapsed.TotalSeconds;
        await lab.Host.PostAsync("recordings/current/stop");

        var check = await StoredSession.ReadAsync(lab.Data, id, reader => new FrameCheck(reader, lab.Rack, leastS));
        var growth = uses.Count < LeastReadings ? [] : GrowthOf(uses, duration < Short ? WarmUpMB : 0);
        var grown = growth.Count == 0
            ? ["The first round of mischief left no time to watch the host's memory."]
            : growth.Where(each => each.Late > each.Early + each.Allowed).Select(each => $"The {each.Name} are not flat.");
        List<string> faults = [.. mischief.Faults, .. check.Faults.Take(20), .. grown];
        var result = new SoakResult(mischief.Counts, check.Count, growth, faults);
        Console.WriteLine($"""
            {Modules} modules for {leastS:F0} s, seed {seed}: {(result.Faults.Count == 0 ? "passed" : "FAILED")}.
              {string.Join(", ", mischief.Counts.Select(each => $"{each.Value} x {each.Key}"))}.
              {check.Count}
              {string.Join("; ", growth.Select(each => $"{each.Early:F0} then {each.Late:F0} {each.Name}"))}.
              {string.Join("\n  ", result.Faults)}
            """);
        return result;
    }

    /// <summary>
    /// As an operator would: switches modules that dropped out on again, until the mischief has ended and all are back. It also
    /// marks time in every load.
    /// </summary>
    private static async Task AttendAsync(LoadedLab lab, Mischief mischief, List<ProcessUse> uses, Task making)
    {
        var (isAnyAway, lastAnswer) = (false, "");
        for (var tries = 0; !making.IsCompleted || (isAnyAway && tries++ < LastTries); await Task.Delay(TimeSpan.FromSeconds(2)))
        {
            lab.Rack.PlayEvent(FrameCheck.Step, FrameCheck.StepDuration);
            var run = (await lab.Host.GetAsync("status")).GetProperty("run");
            if (run.GetProperty("endReason").GetString() is { } reason)
            {
                throw new IOException($"The run ended. {reason} {await lab.Host.HealthAsync()}");
            }

            isAnyAway = run.GetProperty("dropouts").EnumerateObject().Any();
            if (isAnyAway && !mischief.IsModuleDown)
            {
                // Refused until the module answers again.
                using var answer = await lab.Host.Http.PostAsync("api/v1/runs/current/resume", null);
                lastAnswer = await answer.Content.ReadAsStringAsync();
            }

            if (mischief.Rounds > 0)
            {
                uses.Add((await lab.Host.HealthAsync()).Process);
            }
        }

        if (isAnyAway)
        {
            mischief.Faults.Enqueue($"Modules are still away. The last answer to resuming them was: {lastAnswer}");
        }
    }

    private static List<Growth> GrowthOf(List<ProcessUse> uses, double warmUpMB) =>
    [
        GrowthOf("MB in use", uses, use => use.WorkingSetBytes / 1e6, allowed: 20 + warmUpMB),

        // Between full collections the heap holds garbage too, so its floor is what is alive.
        GrowthOf("MB of live objects", uses, use => use.HeapBytes / 1e6, allowed: 20 + warmUpMB, quantile: 0),
        GrowthOf("handles", uses, use => use.Handles, allowed: 12),
        GrowthOf("threads", uses, use => use.Threads, allowed: 12),
    ];

    private static Growth GrowthOf(
        string name, List<ProcessUse> uses, Func<ProcessUse, double> value, double allowed, double quantile = 0.5)
    {
        double Level(List<ProcessUse> part) => part.Select(value).Order().ElementAt((int)(quantile * part.Count));
        return new Growth(name, Level(uses[..(uses.Count / 3)]), Level(uses[^(uses.Count / 3)..]), allowed);
    }
}
