using System.Diagnostics.Metrics;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Streams;
using BioZ.Instruments;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Web.Hosting;
using BioZ.Web.Layout;
using BioZ.Web.Status;

namespace BioZ.Web.Health;

/// <summary>Looks at the host's queues four times a second, for the overload watch, the metrics and the Status page.</summary>
internal sealed partial class HostMonitor : RestartingService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly FrameTally _tally = new();
    private readonly Experiment _experiment;
    private readonly OverloadWatch _overload;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly Shared<HostHealth> _health;

    public HostMonitor(
        Experiment experiment, AuditLog audit, BackgroundWork background, StatusCache status, OverloadWatch overload,
        Viewers viewers, ViewerTraffic traffic, IMeterFactory meters, TimeProvider time, ILogger<HostMonitor> log)
        : base(background, "watching the load on this computer")
    {
        (_experiment, _overload, _time, _log) = (experiment, overload, time, log);
        _health = new(Interval, () => new HostHealth(
            overload.Cause, _tally.Frames, _tally.LostFrames, Unsaved?.TotalMilliseconds, audit.WaitingCount, viewers.Count,
            traffic.Updates, traffic.RoundTripMs, ProcessUse.Read(), ReadModules(status)));
        HostMetrics.Publish(meters, () => _health.Value);
    }

    private TimeSpan? Unsaved => _experiment.Run?.Recording?.Unsaved;

    public HostHealth Read(Actor actor)
    {
        actor.Require(Roles.Any, "read the host's status");
        return _health.Value;
    }

    protected override async Task LoopAsync(CancellationToken stopping)
    {
        while (true)
        {
            var (sleptAt, causeBefore) = (_time.GetTimestamp(), _overload.Cause);
            await Task.Delay(Interval, _time, stopping);
            var lateness = _time.GetElapsedTime(sleptAt) - Interval;
            _tally.Observe(_experiment.Run);
            _overload.Observe(
                [.. _tally.Streams.Select(stream => stream.BacklogMs)], Unsaved ?? TimeSpan.Zero,
                _tally.Streams.Count > 0 ? lateness : TimeSpan.Zero);
            if (causeBefore is null && _overload.Cause is { } cause)
            {
                LogOverload(_log, cause);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The host is overloaded, so viewers get fewer updates. {Cause}")]
    private static partial void LogOverload(ILogger log, string cause);

    private List<ModuleHealth> ReadModules(StatusCache status)
    {
        var streams = _tally.Streams.ToLookup(stream => stream.Module);
        return [.. status.Now.Modules.Where(module => module.Facts is not null).Select(module =>
        {
            var stream = streams[module.Facts!.Id].FirstOrDefault();
            double? offsetNs = module is { IsReachable: true, Clock: { IsLocked: true } clock } ? clock.OffsetNs : null;
            return new ModuleHealth(module.Facts.Id, stream?.Frames, stream?.BacklogMs, stream?.Drops, offsetNs);
        })];
    }
}
