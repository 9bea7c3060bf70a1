using System.Collections.Concurrent;
using BioZ.Emulator;
using Microsoft.Playwright;

namespace BioZ.Benchmarks.Load;

/// <summary>Many viewers of many recording modules: their cost, their pace, the time from sample to pixels, and STOP.</summary>
internal static class ViewerBenchmark
{
    private const int WarmUpS = 25, Seconds = 40, Stops = 5;
    private const double Step = 0.1;

    // Notes when each change of the first line has been painted, and whether the line then ends above a level.
    private const string Watch = $$"""
        step => {
          const chart = {{Audience.TimePlot}};
          const newest = () => Math.max(...chart.data[0].y.slice(-2));
          const level = newest() * (1 + step / 2);
          let isWaiting = false;
          window.paints = [];
          new MutationObserver(() => {
            if (!isWaiting) {
              isWaiting = true;
              const isHigh = newest() > level;
              requestAnimationFrame(() => setTimeout(() => { isWaiting = false; paints.push([Date.now(), +isHigh]); }));
            }
          }).observe(chart, { subtree: true, childList: true, attributeFilter: ["d"] });
        }
        """;

    private static long NowMs => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    public static async Task<object> RunAsync(int modules, int viewers, int browsers)
    {
        await using var lab = await LoadedLab.StartAsync(modules);
        await using var audience = await Audience.SignInAsync(lab);
        var id = await lab.RecordAsync();
        await Task.Delay(TimeSpan.FromSeconds(WarmUpS));
        var alone = await lab.MeasureAsync(Seconds / 2);
        await audience.GrowAsync(browsers, viewers - browsers);
        await Task.WhenAll(audience.Pages.Select(page => page.EvaluateAsync(Watch, Step)));
        await PlayStepsAsync(lab.Rack, WarmUpS);

        var updatesBefore = audience.Circuits.ConvertAll(viewer => viewer.Updates);
        var (measuring, stepsMs) = (lab.MeasureAsync(Seconds), await PlayStepsAsync(lab.Rack, Seconds));
        var watched = await measuring;
        var seconds = (NowMs - stepsMs[0]) / 1e3;
        var slowestPerS = audience.Circuits.Zip(updatesBefore, (viewer, before) => viewer.Updates - before).Min() / seconds;
        var paints = await Task.WhenAll(audience.Pages.Select(page => page.EvaluateAsync<double[][]>("() => paints")));
        var paintsPerS = paints.Select(each => Math.Round(each.Count(paint => paint[0] >= stepsMs[0]) / seconds, 1)).ToList();
        var latenciesMs = paints.SelectMany(each => stepsMs.Select(stepMs => LatencyMs(each, stepMs))).Order().ToList();
        var (medianMs, highMs) = (latenciesMs[latenciesMs.Count / 2], latenciesMs[latenciesMs.Count * 95 / 100]);
        await audience.Pages[0].ScreenshotIfAskedAsync($"live-{modules}");

        await lab.Host.PostAsync("recordings/current/stop");
        var stopsMs = await TimeStopsAsync(lab, audience.Pages[0]);
        var isWhole = await StoredSession.IsWholeAsync(lab, id);
        var percentEach = (watched.CorePercent - alone.CorePercent) / viewers;
        var meanPerS = (watched.After.ViewerUpdates - watched.Before.ViewerUpdates) / watched.Seconds / viewers;
        Console.WriteLine($"""
            {viewers} viewers, {browsers} in Chromium, of {modules} modules: {(isWhole ? "no frame lost" : "FRAMES LOST")}.
              Host {alone.CorePercent:F1} % of a core without them, {watched.CorePercent:F1} % with: {percentEach:F2} % each.
              Memory {alone.Megabytes:F0} MB without them, {watched.Megabytes:F0} MB with.
              Updates a second: mean {meanPerS:F1}, slowest circuit {slowestPerS:F1}; painted {string.Join(", ", paintsPerS)}.
              Sample to pixels, {latenciesMs.Count} times: median {medianMs:F0} ms, 95th percentile {highMs:F0} ms.
              STOP, from the button to the last module: {string.Join(", ", stopsMs)} ms.
            """);
        return new { isWhole, percentEach, meanPerS, slowestPerS, paintsPerS, medianMs, highMs, stopsMs };
    }

    private static async Task ScreenshotIfAskedAsync(this IPage page, string name)
    {
        if (Environment.GetEnvironmentVariable("BIOZ_SCREENSHOTS") is { } folder)
        {
            await page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}.png") });
        }
    }

    /// <summary>A step that was never painted counts as the wait for the next one that was.</summary>
    private static double LatencyMs(double[][] paints, long stepMs) =>
        (paints.Zip(paints.Skip(1)).FirstOrDefault(pair => pair.Second[0] > stepMs && pair.Second[1] > pair.First[1]).Second?[0]
            ?? NowMs) - stepMs;

    /// <summary>Raises every load for a moment, at times that keep no step with packets or pushes.</summary>
    private static async Task<List<long>> PlayStepsAsync(VirtualRack rack, int seconds)
    {
        var (stepsMs, random) = (new List<long>(), new Random(1));
        for (var endMs = NowMs + (1000 * seconds); NowMs < endMs; await Task.Delay(random.Next(550, 700)))
        {
            stepsMs.Add(NowMs);
            rack.PlayEvent(Step, TimeSpan.FromMilliseconds(250));
        }

        return stepsMs;
    }

    private static async Task<List<long>> TimeStopsAsync(LoadedLab lab, IPage page)
    {
        var (stopsMs, offAtMs) = (new List<long>(), new ConcurrentDictionary<VirtualModule, long>());
        foreach (var module in lab.Rack.Modules)
        {
            module.OutputChanged += output => _ = !output.IsOn && offAtMs.TryAdd(module, NowMs);
        }

        await lab.Host.PostAsync("recordings");
        for (; stopsMs.Count < Stops; await lab.RecordAsync())
        {
            await Task.Delay(TimeSpan.FromSeconds(4));
            offAtMs.Clear();
            var pressedMs = await page.EvaluateAsync<double>(
                "() => { const now = Date.now(); document.querySelector('.stop button').click(); return now; }");
            await Task.Delay(TimeSpan.FromSeconds(2));
            stopsMs.Add(lab.Rack.Modules.Max(module => offAtMs[module]) - (long)pressedMs);
        }

        return stopsMs;
    }
}
