using BioZ.Acquisition.Modules;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Instruments;
using BioZ.Instruments.Modules;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Safety;

/// <summary>How many STOPs there had been when an operation was asked for, however long it has waited since.</summary>
internal readonly record struct StopCount(int Value);

/// <summary>Knows every output that may be on, grants one excitation at a time, and stops everything.</summary>
public sealed class Interlock
{
    private static readonly Ending Shutdown = Ending.BySystem(EndCause.Shutdown, "BioZ was shut down.");

    private readonly ModuleDirectory _directory;
    private readonly DataFolder _folder;
    private readonly AuditLog _audit;
    private readonly AlarmBoard _alarms;
    private readonly BackgroundWork _background;
    private readonly Lock _gate = new();
    private Excitation? _current;
    private int _stops;
    private volatile Actor _lastStoppedBy = Actor.System;
    private bool _isShutDown;

    internal Interlock(
        ModuleDirectory directory, DriverCatalog drivers, DataFolder folder, AuditLog audit, AlarmBoard alarms,
        BackgroundWork background)
    {
        (_directory, _folder, _audit, _alarms, _background) = (directory, folder, audit, alarms, background);
        Unguarded = new UnguardedOutputs(folder, drivers, audit, alarms, background);
        directory.MayAskOtherInstruments = () => Unguarded.Status is null;
    }

    /// <summary>Completes when the STOPs so far have set to zero, or given up on, a meter of another process.</summary>
    public Task MeterStopped => Unguarded.Stopped;

    internal UnguardedOutputs Unguarded { get; }

    internal bool IsExciting => _current is { Released.IsCompleted: false };

    private IEnumerable<PlannedOutput> MayFlow => CurrentBudget.MayFlow(_directory, _current?.OtherThanModules ?? []);

    public CurrentStatus Status()
    {
        var (stepping, stepShare) = _current is { Ending: null } current ? current.Stepping : ([], 0);
        OutputState Shown(OutputState output, ModuleLink link) =>
            output == OutputState.Off && stepping.Contains(link) ? OutputState.On : output;
        var flowing = MayFlow.ToList();
        var titles = _directory.Links.Where(link => !link.IsOtherInstrument)
            .Select(link => (Shown(link.Output, link), link.Title))
            .Concat(flowing.Where(each => each.Output is not ModuleLink).Select(each => (OutputState.On, each.Output.Title)))
            .ToLookup(each => each.Item1, each => each.Title);
        return new CurrentStatus(
            Math.Max(stepShare, PatientCurrentLimit.ShareOf(flowing.SelectMany(each => each.Tones))),
            [.. titles[OutputState.On]], [.. titles[OutputState.OnElsewhere]], [.. titles[OutputState.Unknown]])
        {
            Meter = Unguarded.Status,
        };
    }

    /// <summary>Takes a person's word that an output without a watchdog, which was never seen to switch off, is off.</summary>
    internal void DeclareOff(Actor actor)
    {
        actor.Require(Roles.Operator, "declare a bench meter off");
        Unguarded.Forget(actor);
    }

    /// <summary>STOP. Tells every known output to switch off, and waits for no instrument and no database.</summary>
    public void Stop(Actor actor)
    {
        actor.Require(Roles.Any, "stop");

        // No lock: a start that holds it may be waiting for the disk. That start sees the count, or is seen here.
        _lastStoppedBy = actor;
        Interlocked.Increment(ref _stops);
        var current = Volatile.Read(ref _current);
        var wasOurs = current?.End(Ending.By(actor, EndCause.Stop, $"Stopped by {actor.Name}.")) == true;
        SwitchAllOff();
        if (!wasOurs)
        {
            StopOtherProcesses(actor);
        }

        Log(actor, "run.stop", "Pressed STOP.", wasOurs ? current!.Subject : "", EndCause.Stop);
        RefreshAll();
    }

    /// <summary>Ends that excitation, if it has not ended, and with it every known module's output.</summary>
    internal bool Trip(Excitation excitation, Ending ending)
    {
        if (!excitation.End(ending))
        {
            return false;
        }

        SwitchAllOff();
        Log(ending.AuditActor(), "run.trip", ending.Reason, excitation.Subject, ending.Cause);
        RefreshAll();
        return true;
    }

    /// <summary>
    /// Logs an end or a dropout. Call it before the modules are asked again, so that it shows what was flowing.
    /// </summary>
    internal void Log(Actor actor, string action, string summary, string subject, EndCause cause) =>
        _audit.AppendSoon(new AuditEvent(actor, action, summary) { Subject = subject, Details = Flowing(cause) });

    /// <summary>Runs an operation that could switch current on, and logs it with its request if it is refused or fails.</summary>
    /// <param name="operation">
    /// Passes the count on to <see cref="BeginAsync"/>, so that any STOP from this call on ends it.
    /// </param>
    internal async Task<T> LogRefusalAsync<T>(Actor actor, string doing, object? request, Func<StopCount, Task<T>> operation)
    {
        var stops = new StopCount(Volatile.Read(ref _stops));
        try
        {
            return await Task.Run(() => operation(stops));
        }
        catch (OperationCanceledException)
        {
            var ended = _current;
            Exception refusal = ended is { EndedByFault: true }
                ? new IOException(ended.Ending!.Reason)
                : new SafetyRefusalException($"Cut short. {ended?.Ending?.Reason}");
            LogRefusal(refusal);
            throw refusal;
        }
        catch (Exception failure)
        {
            LogRefusal(failure);
            throw;
        }

        void LogRefusal(Exception cause) => _audit.AppendRefusal(actor, doing, cause, request);
    }

    /// <summary>Ends this host's excitation, leaves other programs' modules alone, and grants no more.</summary>
    internal Task ShutDownAsync()
    {
        lock (_gate)
        {
            _isShutDown = true;
        }

        if (_current is { } current && current.End(Shutdown))
        {
            Log(Actor.System, "run.stop", Shutdown.Reason, current.Subject, Shutdown.Cause);
        }

        return Task.WhenAll(_current?.Released ?? Task.CompletedTask, Unguarded.CloseAsync());
    }

    /// <param name="subject">What audit entries about it are filed under.</param>
    /// <exception cref="SafetyRefusalException">Something else is measuring.</exception>
    internal async Task<Excitation> BeginAsync(string subject, StopCount stopsWhenAsked)
    {
        if (_current is { Ending: not null } windingDown)
        {
            await windingDown.Released;
        }

        lock (_gate)
        {
            if (IsExciting)
            {
                throw new SafetyRefusalException("Refused: a run, calibration or sweep is already going on. Stop it first.");
            }

            var excitation = new Excitation(this, subject, _directory, _audit, _alarms, new ExcitationLock(_folder));
            Interlocked.Exchange(ref _current, excitation);
            if (Volatile.Read(ref _stops) != stopsWhenAsked.Value || _isShutDown)
            {
                excitation.End(
                    _isShutDown ? Shutdown : Ending.By(_lastStoppedBy, EndCause.Stop, "STOP was given while it was starting."));
            }

            new Supervisor(excitation, _directory, _alarms).Start();
            return excitation;
        }
    }

    private void SwitchAllOff()
    {
        _directory.Links.ForEach(link => link.SwitchOff());
        _directory.SwitchOffNewcomers();
    }

    private void RefreshAll() => _directory.Links.FindAll(link => link.IsReachable)
        .ForEach(link => _background.Watch("asking a module for its state", Task.Run(link.RefreshAsync)));

    private void StopOtherProcesses(Actor actor)
    {
        try
        {
            ExcitationLock.RequestStop(_folder.Root, actor);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            var text = $"STOP went to every known module, but not to other commands on this data folder: {failure.Message}";
            _alarms.Raise(AlarmKind.Storage, null, text);
        }

        Unguarded.Stop();
    }

    private object Flowing(EndCause cause) => new
    {
        cause,
        status = Status(),
        tones = MayFlow.Select(each => new
        {
            module = each.Output.Title,

            // A waveform has thousands of lines. The run's first entry names it, and the share counts them all.
            tones = each.Tones.OrderByDescending(tone => tone.CurrentA).Take(Tone.MaxPerChannel).ToList(),
        }).ToList(),
    };
}
