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
    private long _fedAt;
    private bool _isPowered = true;

    /// <param name="changed">Called at each change, before the next can happen.</param>
    public OutputStage(Timeline<ModuleSettings> settings, Action<VirtualOutput> changed)
    {
        (_settings, _changed) = (settings, changed);
        _watchdog = new Timer(_ => Watch());
    }

    public ModuleSettings Settings => _settings.Current;

    public void Change(ScpiSession caller, Func<ModuleSettings, ModuleSettings> change)
    {
        lock (_gate)
        {
            RequireRight(caller);
            var next = change(Settings);
            Commit(CurrentLimiter.Allows(next.Tones) ? next : throw new ScpiErrorException(ScpiError.DataOutOfRange));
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
                _owner = caller;
                caller.Closed += OnOwnerClosed;
            }

            Feed(caller);
            Commit(Settings with { IsOutputOn = true });
        }
    }

    /// <summary>Anyone may, but it is a trip unless the owner does.</summary>
    public void SwitchOff(ScpiSession caller)
    {
        lock (_gate)
        {
            Release(caller == _owner ? ModuleSettings.NoTrip : "STOP");
        }
    }

    public void Reset(ScpiSession caller)
    {
        lock (_gate)
        {
            SwitchOff(caller);
            Change(caller, settings => settings with
            {
                Tones = [],
                FixtureOhms = null,
                FixtureModulation = null,
                WatchdogS = ModuleSettings.DefaultWatchdogS,
            });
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
            var left = TimeSpan.FromSeconds(Settings.WatchdogS) - Stopwatch.GetElapsedTime(_fedAt);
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
            _owner.Closed -= OnOwnerClosed;
            _owner = null;
            Commit(Settings with { IsOutputOn = false, Trip = trip });
        }
    }

    private void Commit(ModuleSettings next) => _changed(_settings.Change(next.Following).Output);
}
