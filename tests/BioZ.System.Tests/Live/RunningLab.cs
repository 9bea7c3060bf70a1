using BioZ.Acquisition;
using BioZ.Acquisition.Runs;
using BioZ.Emulator;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Browser;

namespace BioZ.SystemTests.Live;

/// <summary>A dashboard in this process that has found virtual modules by mDNS.</summary>
internal sealed record RunningLab(TestDashboard Dashboard, VirtualRack Rack) : IAsyncDisposable
{
    public static Actor Operator { get; } = new("operator", Roles.Operator);

    public Laboratory Lab => Dashboard.Get<Laboratory>();

    public static async Task<RunningLab> StartAsync(VirtualRackOptions? options = null)
    {
        var dashboard = await TestDashboard.StartAsync();
        options ??= new VirtualRackOptions { FreeRunningClocks = true };
        var running = new RunningLab(
            dashboard, await VirtualRack.StartAsync(options with { FirstSerial = 1, MdnsPort = dashboard.MdnsPort }));
        await Eventually.Holds(() => running.Lab.Modules.List(Operator).Count(module => module.IsReachable) == options.Count);
        return running;
    }

    /// <summary>50 µA at 10 kHz on the first module: half of the limit.</summary>
    public Task<Run> RunAsync() =>
        Lab.Experiment.StartAsync(Operator, new RunRequest([new("V0001")], [new Tone(10e3, 50e-6)]) { Uncalibrated = true });

    public async ValueTask DisposeAsync()
    {
        await Dashboard.DisposeAsync();
        await Rack.DisposeAsync();
    }
}
