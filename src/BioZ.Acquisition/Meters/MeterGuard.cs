using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Acquisition.Meters;

/// <summary>The interlock's eye on bench meters. Having no watchdog, one counts as on until it is seen to be off.</summary>
internal sealed class MeterGuard
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(500);

    private readonly MeterLedger _ledger;
    private readonly AuditLog _audit;
    private readonly AlarmBoard _alarms;
    private readonly BackgroundWork _background;
    private readonly Lock _gate = new();
    private IDisposable? _sweeping;
    private Task _stopping = Task.CompletedTask;
    private volatile bool _isClosed;

    public MeterGuard(DataFolder folder, AuditLog audit, AlarmBoard alarms, BackgroundWork background)
    {
        (_ledger, _audit, _alarms, _background) = (new MeterLedger(folder), audit, alarms, background);
        _ = background.KeepRunningAsync("watching for a bench meter that is on", WatchAsync);
    }

    /// <summary>From memory. Null if no meter's signal may be on.</summary>
    public MeterOutput? Output { get; private set; }

    /// <summary>Completes when every <see cref="Stop"/> so far has been confirmed or has raised its alarm.</summary>
    public Task Stopped => _stopping;

    /// <summary>Before its signal goes on.</summary>
    public void Enter(MeterFacts meter)
    {
        lock (_gate)
        {
            _sweeping = _ledger.Enter(meter);
            Output = new MeterOutput(meter.Title, OutputState.On);
        }
    }

    /// <param name="problem">Why the meter did not confirm zero, or null if it did.</param>
    public void Leave(MeterFacts meter, string subject, string? problem)
    {
        lock (_gate)
        {
            using (_sweeping)
            {
                Settle(meter, subject, problem, _ledger.Clear);
            }

            _sweeping = null;
            Look();
        }
    }

    /// <summary>STOP for a meter that another process drives or has left on. Returns at once.</summary>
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

    /// <summary>Takes a person's word that a meter which was left behind is off.</summary>
    public void Forget(Actor actor)
    {
        if (_ledger.Look() is not { State: OutputState.Unknown } left)
        {
            throw new InvalidRequestException("No bench meter was left on. To end a sweep, press STOP.");
        }

        _audit.Append(new AuditEvent(actor, "meter.forget", $"Declared that {left.Title} is switched off."));
        _ledger.TryClearAbandoned();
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
            if (_ledger.Read() is { } meter)
            {
                Settle(meter, "", await MeterLink.SwitchOffAsync(meter), () => _ledger.TryClearAbandoned());
            }
        }

        Look();
    }

    private void Settle(MeterFacts meter, string subject, string? problem, Action clear)
    {
        if (problem is not null)
        {
            _alarms.Raise(
                AlarmKind.Trip, meter.Id, $"{meter.Title} did not confirm zero signal. Switch it off by hand. {problem}");
            return;
        }

        _audit.AppendSoon(
            new AuditEvent(Actor.System, "meter.off", $"{meter.Title} confirmed zero signal and bias.") { Subject = subject });
        try
        {
            clear();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            _alarms.Raise(AlarmKind.Storage, meter.Id, $"{meter.Title} is off, but that cannot be stored. {failure.Message}");
        }
    }

    private void Look()
    {
        lock (_gate)
        {
            Output = _sweeping is null ? _ledger.Look() : Output;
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
