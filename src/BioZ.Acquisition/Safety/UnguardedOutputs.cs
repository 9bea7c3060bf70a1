using BioZ.Acquisition.Modules;
using BioZ.Impedance;
using BioZ.Instruments;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Acquisition.Safety;

/// <summary>Outputs that have no watchdog, such as a bench meter's. Each counts as on until it is seen to be off.</summary>
internal sealed class UnguardedOutputs
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(500);

    private readonly OutputLedger _ledger;
    private readonly DriverCatalog _drivers;
    private readonly AuditLog _audit;
    private readonly AlarmBoard _alarms;
    private readonly BackgroundWork _background;
    private readonly Lock _gate = new();
    private IDisposable? _driving;
    private Task _stopping = Task.CompletedTask;
    private volatile bool _isClosed;

    public UnguardedOutputs(
        DataFolder folder, DriverCatalog drivers, AuditLog audit, AlarmBoard alarms, BackgroundWork background)
    {
        (_ledger, _drivers, _audit, _alarms, _background) = (new OutputLedger(folder), drivers, audit, alarms, background);
        _ = background.KeepRunningAsync("watching for a bench meter that is on", WatchAsync);
    }

    /// <summary>From memory. Null if none may be on.</summary>
    public MeterOutput? Status { get; private set; }

    /// <summary>Completes when every <see cref="Stop"/> so far has been confirmed or has raised its alarm.</summary>
    public Task Stopped => _stopping;

    /// <summary>Stores these as on, before any of them can be switched on.</summary>
    public void Enter(IReadOnlyList<OutputRoute> routes)
    {
        lock (_gate)
        {
            if (routes.Count > 0)
            {
                _driving ??= _ledger.Lock();
                _ledger.Write(routes);
                Status = new MeterOutput(OutputLedger.TitleOf(routes), OutputState.On);
            }
        }
    }

    /// <summary>Keeps only those stored as on that did not confirm that they are off.</summary>
    /// <param name="switchedOn">Each that was ever switched on, and why it did not confirm, or null if it did.</param>
    public void Leave(IReadOnlyList<(OutputRoute Route, string? Problem)> switchedOn, string subject)
    {
        lock (_gate)
        {
            if (_driving is not null)
            {
                using (_driving)
                {
                    Settle(switchedOn, subject, _ledger.Write);
                }

                _driving = null;
                Look();
            }
        }
    }

    /// <summary>STOP for those that another process drives or has left on. Returns at once.</summary>
    public void Stop()
    {
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var earlier = Interlocked.Exchange(ref _stopping, ended.Task);
        _ = Task.Run(async () =>
        {
            var switching = SwitchOffAsync();
            _background.Watch("switching a bench meter off", switching);
            await Task.WhenAll(earlier, switching).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            ended.SetResult();
        });
    }

    /// <summary>Takes a person's word that those which were left behind are off.</summary>
    public void Forget(Actor actor)
    {
        if (_ledger.Look() is not { State: OutputState.Unknown } left)
        {
            throw new InvalidRequestException("No bench meter was left on. To end a sweep, press STOP.");
        }

        _audit.Append(new AuditEvent(actor, "meter.forget", $"Declared that {left.Title} is switched off."));
        _ledger.WriteIfAbandoned([]);
        Look();
    }

    public Task CloseAsync()
    {
        _isClosed = true;
        return Stopped;
    }

    private async Task SwitchOffAsync()
    {
        if (_ledger.HasEntry)
        {
            _ledger.WaitForHolder();
            if (_ledger.Read() is [_, ..] routes)
            {
                var problems = await Task.WhenAll(routes.Select(_drivers.SwitchOffAsync));
                Settle([.. routes.Zip(problems)], "", _ledger.WriteIfAbandoned);
            }
        }

        Look();
    }

    private void Settle(
        IReadOnlyList<(OutputRoute Route, string? Problem)> outcomes, string subject, Action<IReadOnlyList<OutputRoute>> store)
    {
        foreach (var (route, problem) in outcomes)
        {
            if (problem is null)
            {
                _audit.AppendSoon(
                    new(Actor.System, "meter.off", $"{route.Title} confirmed zero signal and bias.") { Subject = subject });
            }
            else
            {
                _alarms.Raise(
                    AlarmKind.Trip, route.Id, $"{route.Title} did not confirm zero signal. Switch it off by hand. {problem}");
            }
        }

        try
        {
            store([.. outcomes.Where(each => each.Problem is not null).Select(each => each.Route)]);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            _alarms.Raise(AlarmKind.Storage, null, $"The state of the bench meter cannot be stored. {failure.Message}");
        }
    }

    private void Look()
    {
        lock (_gate)
        {
            Status = _driving is null ? _ledger.Look() : Status;
        }
    }

    private async Task WatchAsync()
    {
        while (!_isClosed)
        {
            Look();
            await Task.Delay(LookInterval);
        }
    }
}
