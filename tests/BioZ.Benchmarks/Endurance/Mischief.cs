using System.Collections.Concurrent;
using System.Net;
using BioZ.Benchmarks.Load;
using BioZ.Emulator;
using Microsoft.Data.Sqlite;

namespace BioZ.Benchmarks.Endurance;

/// <summary>Everything that goes wrong in a soak. Each round has every kind once, in a seeded order, and they overlap.</summary>
internal sealed class Mischief(LoadedLab lab, Audience audience, string sessionId, Random random)
{
    public const int Circuits = 4;

    private static readonly string[] Formats = ["csv", "h5", "edf", "html", "pdf"];
    private int _modulesDown;
    private DateTime _unlockedUtc;

    public SortedDictionary<string, int> Counts { get; } = [];

    /// <summary>What the host failed to do meanwhile, such as an export or a page.</summary>
    public ConcurrentQueue<string> Faults { get; } = [];

    public int Rounds { get; private set; }
    public bool IsModuleDown => _modulesDown > 0;

    public async Task MakeAsync(CancellationToken over)
    {
        (string Name, Func<Random, Task> Make)[] kinds =
        [
            ("dropped streams", DropStreamsAsync),
            ("hung module", HangAsync),
            ("restarted module", dice => RestartAsync(AnyModule(dice), dice.Next(1000))),
            ("killed grandmaster", dice => RestartAsync(lab.Rack.Grandmaster ?? AnyModule(dice), dice.Next(2000, 7000))),
            ("stalled and reloaded browser", StallAndReloadAsync),
            ("stalled and replaced viewer", StallAndReplaceAsync),
            ("locked database", dice => LockDatabaseAsync(dice.Next(2000, 8000))),
            ("locked session file", dice => HoldLockAsync($"sessions/{sessionId}.bioz", dice.Next(2500, 5000))),
            ("export in every format", ExportAsync),
        ];
        for (; !over.IsCancellationRequested; Rounds++)
        {
            var round = new List<Task>();
            random.Shuffle(kinds);
            foreach (var (name, make) in kinds.TakeWhile(_ => !over.IsCancellationRequested))
            {
                Counts[name] = Counts.GetValueOrDefault(name) + 1;
                round.Add(TryAsync(name, make(new Random(random.Next()))));
                await Task.Delay(random.Next(1000, 4000), CancellationToken.None);
            }

            await Task.WhenAll(round);
        }
    }

    private async Task TryAsync(string name, Task mischief)
    {
        try
        {
            await mischief;
        }
        catch (Exception failure)
        {
            Faults.Enqueue($"In round {Rounds}, {name}: {failure.Message}");
        }
    }

    private VirtualModule AnyModule(Random dice) => dice.GetItems([.. lab.Rack.Modules.Where(module => module.IsPowered)], 1)[0];

    private async Task DropStreamsAsync(Random dice)
    {
        for (var drops = 0; drops < 8; drops++)
        {
            AnyModule(dice).DropStreams();
            await Task.Delay(dice.Next(300));
        }
    }

    /// <summary>Sometimes for less than its watchdog's time, and sometimes for longer than it keeps frames.</summary>
    private async Task HangAsync(Random dice)
    {
        var module = AnyModule(dice);
        module.IsResponsive = false;
        await Task.Delay(dice.Next(200, 3000));
        module.IsResponsive = true;
    }

    private async Task RestartAsync(VirtualModule module, int offMs)
    {
        if (module.IsPowered)
        {
            Interlocked.Increment(ref _modulesDown);
            await module.PowerOffAsync();
            await Task.Delay(offMs);
            await module.RebootAsync();
            Interlocked.Decrement(ref _modulesDown);
        }
    }

    private async Task StallAndReloadAsync(Random dice)
    {
        var page = audience.Pages[0];
        var tools = await page.Context.NewCDPSessionAsync(page);
        await tools.SendAsync("Debugger.enable");
        await tools.SendAsync("Debugger.pause");
        await Task.Delay(dice.Next(2000, 6000));
        await tools.DetachAsync();
        await Task.Delay(1000);
        await page.ReloadAsync();
        await Audience.WaitForPlotAsync(page);
    }

    /// <summary>It leaves without a goodbye, as a laptop does when its lid closes.</summary>
    private async Task StallAndReplaceAsync(Random dice)
    {
        var viewer = audience.Circuits[0];
        viewer.IsStalled = true;
        await Task.Delay(dice.Next(2000, 10_000));
        viewer.Dispose();
        viewer.IsStalled = false;
        audience.Circuits.Remove(viewer);
        await audience.GrowAsync(browsers: 1, Circuits);
    }

    private async Task LockDatabaseAsync(int forMs)
    {
        _unlockedUtc = DateTime.MaxValue;
        await HoldLockAsync("bioz.db", forMs);
        _unlockedUtc = DateTime.UtcNow;
    }

    private async Task HoldLockAsync(string name, int forMs)
    {
        var path = Path.Combine(lab.Data, name);
        await using var database = new SqliteConnection($"Data Source={path};Pooling=False;Mode=ReadWrite");
        await database.OpenAsync();
        await using var writeLock = await Task.Run(() => database.BeginTransaction(deferred: false));
        await Task.Delay(forMs);
    }

    private async Task ExportAsync(Random dice)
    {
        var endS = (await lab.Host.GetAsync($"sessions/{sessionId}")).GetProperty("durationS").GetDouble();
        foreach (var format in Formats)
        {
            var fromS = Math.Floor(dice.NextDouble() * Math.Max(0, endS - 5));
            var askedUtc = DateTime.UtcNow;
            using var answer = await lab.Host.Http.GetAsync(
                $"api/v1/sessions/{sessionId}/export?format={format}&fromS={fromS}&toS={Math.Min(endS, fromS + 5)}");

            // An export that cannot be logged is rightly refused.
            if (answer.StatusCode != HttpStatusCode.ServiceUnavailable || _unlockedUtc < askedUtc)
            {
                answer.EnsureSuccessStatusCode();
            }
        }
    }
}
