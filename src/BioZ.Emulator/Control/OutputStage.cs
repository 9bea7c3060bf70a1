using System.Diagnostics;
using BioZ.Emulator.Timing;
using BioZ.Lxi.Serving;

namespace BioZ.Emulator.Control;

/// <summary>
/// The one way to change a module's settings. It keeps the rules of ownership, the limit, the watchdog and trips.
/// </summary>
internal sealed class OutputStage : IDisposable
{
    private readonly Lock _gate = new();
    private readonly Timeline<ModuleSettings> _settings;
    private readonly Action<VirtualOutput> _changed;
    private readonly Timer _watchdog;
    private ScpiSession? _owner;
    private ScpiSession? _pausedBy;
    private long _fedAt;
    private bool _isPowered = true;

    /// <param name="changed">Called at each change, before the next can happen.</param>
    public OutputStage(Timeline<ModuleSettings> settings, Action<VirtualOutput> changed)
    {
        (_settings, _changed) = (settings, changed);
        _watchdog = new Timer(_ => Watch());
    }

    public ModuleSettings Settings => _settings.Current;

    private TimeSpan WatchdogLeft => TimeSpan.FromSeconds(Settings.WatchdogS) - Stopwatch.GetElapsedTime(_fedAt);

    public void Change(ScpiSession caller, Func<ModuleSettings, ModuleSettings> change)
    {
        lock (_gate)
        {
            RequireRight(caller);
            var next = change(Settings);
            var isAllowed = next.Sources == Settings.Sources || CurrentLimiter.Allows(next.Sources);
            Commit(isAllowed ? next : throw new ScpiErrorException(ScpiError.DataOutOfRange));
            Watch();
        }
    }

    public void SwitchOn(ScpiSession caller, double? expectedCounter)
    {
        lock (_gate)
        {
            RequireRight(caller);
            if (Settings.Trip != ModuleSettings.NoTrip || (expectedCounter ?? Settings.Counter) != Settings.Counter)
            {
                throw new ScpiErrorException(ScpiError.SettingsConflict);
            }

            if (_owner is null)
            {
                (_owner, _pausedBy) = (caller, null);
                caller.Closed -= OnOwnerClosed;
                caller.Closed += OnOwnerClosed;
            }

            Feed(caller);
            Commit(Settings with { IsOutputOn = true });
        }
    }

    /// <summary>
    /// Anyone may, but it is a trip unless the owner does. So it is between an owner's steps too, where the output is off and
    /// would otherwise come back on.
    /// </summary>
    public void SwitchOff(ScpiSession caller)
    {
        lock (_gate)
        {
            if (_owner is not null)
            {
                _pausedBy = caller == _owner ? caller : null;
                Release(caller == _owner ? ModuleSettings.NoTrip : "STOP");
            }
            else if (_isPowered && (_pausedBy ?? caller) != caller && WatchdogLeft > TimeSpan.Zero)
            {
                _pausedBy = null;
                Commit(Settings with { Trip = "STOP" });
            }
        }
    }

    public void Reset(ScpiSession caller)
    {
        lock (_gate)
        {
            SwitchOff(caller);
            Change(caller, settings => settings.Cleared());
        }
    }

    public void Feed(ScpiSession caller)
    {
        lock (_gate)
        {
            RequireRight(caller);
            _fedAt = Stopwatch.GetTimestamp();
            Watch();
        }
    }

    /// <summary>The power is gone.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            Release(ModuleSettings.NoTrip);
            _isPowered = false;
            _watchdog.Dispose();
        }
    }

    private void RequireRight(ScpiSession caller)
    {
        if (!_isPowered || (_owner ?? caller) != caller)
        {
            throw new ScpiErrorException(ScpiError.CommandProtected);
        }
    }

    private void Watch()
    {
        lock (_gate)
        {
            var left = WatchdogLeft;
            if (left <= TimeSpan.Zero)
            {
                Release("WDOG");
            }
            else if (_owner is not null)
            {
                _watchdog.Change(left + TimeSpan.FromMilliseconds(1), Timeout.InfiniteTimeSpan);
            }
        }
    }

    private void OnOwnerClosed(ScpiSession session)
    {
        lock (_gate)
        {
            _pausedBy = session == _pausedBy ? null : _pausedBy;
            if (session == _owner)
            {
                Release("LINK");
            }
        }
    }

    private void Release(string trip)
    {
        if (_owner is not null)
        {
            _owner = null;
            Commit(Settings with { IsOutputOn = false, Trip = trip });
        }
    }

    private void Commit(ModuleSettings next) => _changed(_settings.Change(next.Following).Output);
}
