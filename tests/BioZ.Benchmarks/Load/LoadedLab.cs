using BioZ.Emulator;
using BioZ.Emulator.Loads;
using BioZ.Impedance.Excitation;
using BioZ.Web.Health;

namespace BioZ.Benchmarks.Load;

/// <summary>Virtual modules in this process, calibrated, and a server in another. All of it is on loopback.</summary>
internal sealed class LoadedLab : IAsyncDisposable
{
    private static readonly int[] Kilohertz = [53, 79, 113, 167, 251, 379, 563, 853];

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("bioz-load-");
    private Tone[] _tones = [];

    public VirtualRack Rack { get; private set; } = null!;
    public HostProcess Host { get; private set; } = null!;
    public string Data => _folder.FullName;

    /// <summary>Steady, and 3 % apart among sixteen neighbours, so that one module's values cannot pass for another's.</summary>
    public static VirtualLoad LoadOf(int place) =>
        VirtualLoad.Cole(400 * Math.Pow(1.03, place % 16), 220 * Math.Pow(1.03, place % 16), 2e-6, 0.75);

    public static async Task<LoadedLab> StartAsync(int modules, int tones = 8)
    {
        var lab = new LoadedLab();
        try
        {
            await lab.FillAsync(modules, tones);
            return lab;
        }
        catch
        {
            await lab.DisposeAsync();
            throw;
        }
    }

    /// <summary>Switches the current on and records.</summary>
    /// <returns>The session's id.</returns>
    public async Task<string> RecordAsync()
    {
        var modules = Rack.Modules.Select(module => module.Identity.SerialNumber);
        await Host.PostAsync("runs", new { modules, tones = _tones, separateSamples = true });
        return (await Host.PostAsync("recordings")).GetProperty("sessionId").GetString()!;
    }

    /// <summary>What the host takes while things stay as they are.</summary>
    public async Task<HostCost> MeasureAsync(int seconds)
    {
        var before = await Host.HealthAsync();
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        return new HostCost(before, await Host.HealthAsync());
    }

    public async ValueTask DisposeAsync()
    {
        Host?.Dispose();
        await (Rack?.DisposeAsync() ?? ValueTask.CompletedTask);
        _folder.Delete(recursive: true);
    }

    private async Task FillAsync(int modules, int tones)
    {
        // The current limit holds for all modules together.
        var currentA = Math.Round(200e-6 / Math.Max(16, modules), 8);
        _tones = [.. Kilohertz.Take(tones).Select(kilohertz => new Tone(1e3 * kilohertz, currentA))];
        Rack = await VirtualRack.StartAsync(new() { Count = modules, FirstSerial = 1, SeparateSamples = true, Load = LoadOf });
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        await Rack.WaitForClocksAsync(patience.Token);
        string[] addresses = [.. Rack.Modules.SelectMany(module => new[] { "--module", module.Address.ToString() })];
        var toneFlags = _tones.SelectMany(tone => new[] { "--tone", $"{tone.FrequencyHz}:{tone.CurrentA:0.########}" });
        await HostProcess.RunAsync(Data, ["calibrate", .. addresses, .. toneFlags]);
        Host = await HostProcess.ServeAsync(Data, addresses);
        while ((await Host.HealthAsync()).Modules.Count(module => module.ClockOffsetNs is not null) < modules)
        {
            await Task.Delay(200, patience.Token);
        }
    }
}

/// <summary>The difference between two readings of the host.</summary>
internal sealed record HostCost(HostHealth Before, HostHealth After)
{
    public double Seconds => After.Process.UptimeS - Before.Process.UptimeS;
    public double CorePercent => 100 * (After.Process.CpuS - Before.Process.CpuS) / Seconds;
    public double Megabytes => After.Process.WorkingSetBytes / 1e6;
    public long Frames => After.Frames - Before.Frames;
    public long AllocatedBytes => After.Process.AllocatedBytes - Before.Process.AllocatedBytes;
}
