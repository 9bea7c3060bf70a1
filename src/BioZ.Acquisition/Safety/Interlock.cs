using BioZ.Acquisition.Meters;
using BioZ.Acquisition.Modules;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Safety;

/// <summary>Grants one excitation at a time, to modules or to a bench meter, and stops everything.</summary>
public sealed class Interlock
{
    private static readonly Ending Shutdown = Ending.BySystem(EndCause.Shutdown, "BioZ was shut down.");

    private readonly ModuleDirectory _directory;
    private readonly DataFolder _folder;
    private readonly AuditLog _audit;
    private readonly AlarmBoard _alarms;
    private readonly BackgroundWork _background;
    private readonly Lock _gate = new();

    // The count of STOPs when the calling operation was asked for, however long it has waited since.
    private readonly AsyncLocal<int?> _stopsWhenAsked = new();
    private Excitation? _current;
    private string _subject = "";
    private int _stops;
    private volatile Actor _lastStoppedBy = Actor.System;
    private bool _isShutDown;

    internal Interlock(ModuleDirectory directory, DataFolder folder, AuditLog audit, AlarmBoard alarms, BackgroundWork background)
    {
        (_directory, _folder, _audit, _alarms, _background) = (directory, folder, audit, alarms, background);
        Meter = new MeterGuard(folder, audit, alarms, background);
        directory.MayAskOtherInstruments = () => Meter.Output is null;
    }

    /// <summary>Completes when the STOPs so far have set to zero, or given up on, a meter of another process.</summary>
    public Task MeterStopped => Meter.Stopped;

    internal MeterGuard Meter { get; }

    internal bool IsExciting => _current is { Released.IsCompleted: false };

    public CurrentStatus Status()
    {
        var (stepping, stepShare) = _current is { EndReason: null } current ? current.Stepping : ([], 0);
        OutputState Shown(OutputState output, ModuleLink link) =>
            output == OutputState.Off && stepping.Contains(link) ? OutputState.On : output;
        var links = _directory.Links.Where(link => !link.IsOtherInstrument)
            .ToLookup(link => Shown(link.Output, link));
        IReadOnlyList<string> Titles(OutputState output) => [.. links[output].Select(link => link.Title)];
        return new CurrentStatus(
            Math.Max(stepShare, PatientCurrentLimit.ShareOf(_directory.Links.SelectMany(link => link.MayFlow))),
            Titles(OutputState.On), Titles(OutputState.OnElsewhere), Titles(OutputState.Unknown))
        {
            Meter = Meter.Output,
        };
    }

    /// <summary>STOP. Tells every known module to switch off, and waits for no module and no database.</summary>
    public void Stop(Actor actor)
    {
        actor.Require(Roles.Any, "stop");

        // No lock: a start that holds it may be waiting for the disk. That start sees the count, or is seen here.
        _lastStoppedBy = actor;
        Interlocked.Increment(ref _stops);
        var wasOurs = Volatile.Read(ref _current)?.End(Ending.By(actor, EndCause.Stop, $"Stopped by {actor.Name}.")) == true;
        SwitchAllOff();
        if (!wasOurs)
        {
            StopOtherProcesses(actor);
        }

        LogEnd(actor, "run.stop", "Pressed STOP.", wasOurs ? _subject : "", EndCause.Stop);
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
        LogEnd(ending.AuditActor(), "run.trip", ending.Reason, _subject, ending.Cause);
        RefreshAll();
        return true;
    }

    /// <summary>Ends an excitation that cannot go on, and leaves other programs' modules alone.</summary>
    internal void Abandon(Excitation excitation, EndCause cause, string reason)
    {
        // A module seems to fail when the host itself was away, for example in the middle of a step.
        if (cause == EndCause.Fault && !excitation.Drives.IsEmpty && excitation.Stalls.Recent is { } stall)
        {
            (cause, reason) = (EndCause.HostStalled, $"{stall} This followed: {reason}");
        }

        if (excitation.End(Ending.BySystem(cause, reason)))
        {
            LogEnd(Actor.System, "run.trip", reason, _subject, cause);
        }
    }

    /// <summary>Logs a module leaving an excitation, with what was flowing.</summary>
    internal void LogDrop(EndCause cause, string summary) =>
        _audit.AppendSoon(new AuditEvent(Actor.System, "run.drop", summary) { Subject = _subject, Details = Flowing(cause) });

    /// <summary>Runs an operation that could switch current on, and logs it with its request if it is refused or fails.</summary>
    /// <remarks>Any STOP from this call on ends the excitation that the operation begins.</remarks>
    internal async Task<T> LogRefusalAsync<T>(Actor actor, string doing, object? request, Func<Task<T>> operation)
    {
        _stopsWhenAsked.Value = Volatile.Read(ref _stops);
        try
        {
            return await Task.Run(operation);
        }
        catch (OperationCanceledException)
        {
            var ended = _current;
            Exception refusal = ended is { EndedByFault: true }
                ? new IOException(ended.EndReason)
                : new SafetyRefusalException($"Cut short. {ended?.EndReason}");
            Log(refusal);
            throw refusal;
        }
        catch (Exception failure)
        {
            Log(failure);
            throw;
        }

        void Log(Exception cause) => _audit.AppendRefusal(actor, doing, cause, request);
    }

    /// <summary>Ends this host's excitation, leaves other programs' modules alone, and grants no more.</summary>
    internal Task ShutDownAsync()
    {
        lock (_gate)
        {
            _isShutDown = true;
        }

        if (_current?.End(Shutdown) == true)
        {
            LogEnd(Actor.System, "run.stop", Shutdown.Reason, _subject, Shutdown.Cause);
        }

        return Task.WhenAll(_current?.Released ?? Task.CompletedTask, Meter.CloseAsync());
    }

    /// <param name="subject">What audit entries about it are filed under.</param>
    /// <exception cref="SafetyRefusalException">Something else is measuring.</exception>
    internal async Task<Excitation> BeginAsync(string subject)
    {
        var stopsBefore = _stopsWhenAsked.Value ?? Volatile.Read(ref _stops);
        if (_current is { EndReason: not null } windingDown)
        {
            await windingDown.Released;
        }

        lock (_gate)
        {
            if (IsExciting)
            {
                throw new SafetyRefusalException("Refused: a run, calibration or sweep is already going on. Stop it first.");
            }

            var excitation = new Excitation(_directory, _audit, new ExcitationLock(_folder));
            _subject = subject;
            Interlocked.Exchange(ref _current, excitation);
            if (Volatile.Read(ref _stops) != stopsBefore || _isShutDown)
            {
                excitation.End(
                    _isShutDown ? Shutdown : Ending.By(_lastStoppedBy, EndCause.Stop, "STOP was given while it was starting."));
            }

            new Supervisor(excitation, _directory, this, _alarms, _background).Start();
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

        Meter.Stop();
    }

    /// <summary>Called before the modules are asked again, so that the entry shows what was flowing.</summary>
    private void LogEnd(Actor actor, string action, string summary, string subject, EndCause cause) =>
        _audit.AppendSoon(new AuditEvent(actor, action, summary) { Subject = subject, Details = Flowing(cause) });

    private object Flowing(EndCause cause) => new
    {
        cause,
        status = Status(),
        tones = _directory.Links
            .FindAll(link => link.MayFlow.Count > 0)
            .ConvertAll(link => new
            {
                module = link.Title,

                // A waveform has thousands of lines. The run's first entry names it, and the share counts them all.
                tones = link.MayFlow.OrderByDescending(tone => tone.CurrentA).Take(Tone.MaxPerChannel).ToList(),
            }),
    };
}
