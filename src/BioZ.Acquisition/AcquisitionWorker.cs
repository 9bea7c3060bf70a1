using System.Data.Common;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Safety;
using BioZ.Instruments;
using BioZ.Instruments.Modules.Samples;
using BioZ.Lxi;
using BioZ.Lxi.Discovery;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace BioZ.Acquisition;

/// <summary>Where a server looks for modules.</summary>
/// <param name="MdnsPort">The UDP port of multicast DNS.</param>
public sealed record AcquisitionOptions(int MdnsPort)
{
    /// <summary>None means loopback alone.</summary>
    public IReadOnlyList<string> Interfaces { get; init; } = [];

    public IReadOnlyList<DeviceAddress> Modules { get; init; } = [];

    /// <summary>Whether addresses that operators typed earlier are contacted again.</summary>
    public bool RestoresTypedAddresses { get; init; } = true;
}

/// <summary>Runs a <see cref="Laboratory"/> in a host: finds its modules, and switches its current off at the end.</summary>
public sealed partial class AcquisitionWorker(Laboratory lab, AcquisitionOptions options, ILogger<AcquisitionWorker> logger)
    : BackgroundService, IHostedLifecycleService
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(5);

    private readonly DeviceBrowser _browser = DeviceBrowser.Patient(options.Interfaces, options.MdnsPort);

    public AcquisitionWorker(Laboratory lab, AcquisitionOptions options)
        : this(lab, options, NullLogger<AcquisitionWorker>.Instance)
    {
    }

    public Task StartingAsync(CancellationToken cancellationToken)
    {
        lab.Sessions.MarkInterrupted();
        lab.Markers.ReportCrashes();
        lab.Modules.Watch(options.Modules);
        if (options.RestoresTypedAddresses)
        {
            lab.Modules.AddTypedAddresses();
        }

        return Task.CompletedTask;
    }

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Before the web server begins to wait for its connections to close.</summary>
    public Task StoppingAsync(CancellationToken cancellationToken) => lab.DisposeAsync().AsTask();

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        _browser.ProblemsChanged += () => ReportDiscovery(_browser.Problems);
        _browser.Changed += () =>
        {
            var devices = _browser.Devices;
            lab.Directory.SetDiscovered(devices.Where(device => device.IsModule).Select(device => device.Address));
            lab.Modules.OtherInstruments = [.. devices.Where(device => !device.IsModule)
                .Select(device =>
                    new ModuleStatus { Address = device.Address, Identity = device.Identity, IsOtherInstrument = true })];
        };
        return Task.WhenAll(
            Keep("searching for modules", DiscoverAsync), Keep("following commands beside the server", FollowCommandsAsync),
            Keep("reading other processes' alarms", FollowAlarmsAsync), Keep("watching the modules' heat", WatchHeatAsync));

        Task Keep(string activity, Func<CancellationToken, Task> loop) =>
            lab.Background.KeepRunningAsync(activity, () => loop(stoppingToken), stoppingToken);
    }

    [LoggerMessage(LogLevel.Warning, "{News}")]
    private static partial void LogDiscovery(ILogger logger, string news);

    private void ReportDiscovery(IReadOnlyList<string> problems)
    {
        var problem = problems is [] ? null : $"{string.Join(' ', problems)} BioZ is waiting, and will then search by itself.";
        if (problem != lab.Modules.DiscoveryProblem)
        {
            lab.Modules.DiscoveryProblem = problem;
            LogDiscovery(logger, problem ?? "The wait is over: BioZ is searching for modules on every interface that was named.");
        }
    }

    private async Task DiscoverAsync(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                ReportDiscovery(_browser.Problems);
                await _browser.RunAsync(stopping);
            }
            catch (Exception failure) when (failure is IOException or SocketException)
            {
                // Typed addresses, a run that is going on and STOP all work without discovery.
                ReportDiscovery([failure.Message]);
                await Task.Delay(RetryInterval, lab.Time, stopping);
            }
        }
    }

    /// <summary>A run watches its own modules. This is for those that are idle or being calibrated.</summary>
    private async Task WatchHeatAsync(CancellationToken stopping)
    {
        var watches = new ConditionalWeakTable<ModuleFacts, HeatWatch>();
        while (true)
        {
            foreach (var link in lab.Directory.Links)
            {
                if (link is { IsReachable: true, Facts: { } module, TemperatureC: { } temperatureC }
                    && watches.GetValue(module, _ => new HeatWatch(module)).Observe(temperatureC) is { } alarm)
                {
                    lab.Alarms.Raise(AlarmKind.OverTemperature, module.Id, alarm);
                }
            }

            await Task.Delay(LookInterval, lab.Time, stopping);
        }
    }

    /// <summary>Shows the alarms of a command beside the server.</summary>
    private async Task FollowAlarmsAsync(CancellationToken stopping)
    {
        while (true)
        {
            await Task.Delay(LookInterval, lab.Time, stopping);
            try
            {
                lab.Alarms.ReadLog();
            }
            catch (DbException)
            {
                // Nothing is lost: the next look begins at the same entry. The status bar shows a log that cannot be written.
            }
        }
    }

    /// <summary>Watches the modules of a command beside the server, so that its current shows and STOP reaches it.</summary>
    private async Task FollowCommandsAsync(CancellationToken stopping)
    {
        IReadOnlyList<DeviceAddress> seen = [];
        while (true)
        {
            var published = lab.Interlock.IsExciting ? seen : ExcitationLock.PublishedModules(lab.Folder.Root);
            lab.Modules.Watch(published.Except(seen));
            seen = published;
            lab.Markers.ReportCrashes();
            await Task.Delay(LookInterval, lab.Time, stopping);
        }
    }
}
