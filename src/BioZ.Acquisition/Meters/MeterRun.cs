using System.Collections.Immutable;
using System.Numerics;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Safety;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Meters;

/// <summary>How far a meter's run has come. A point without a value is NaN.</summary>
/// <param name="Sweeps">How many are whole.</param>
/// <param name="LastOhms">The last whole sweep; empty before the first.</param>
/// <param name="CurrentOhms">The points so far of a sweep that is going on, or was cut short.</param>
/// <param name="Overloads">Points in all sweeps.</param>
public sealed record MeterProgress(
    int Sweeps, ImmutableList<Complex> LastOhms, ImmutableList<Complex> CurrentOhms, long Overloads);

/// <summary>One series of sweeps, from the signal going on until it is seen off and the session is closed.</summary>
public sealed class MeterRun
{
    /// <summary>How long the meter gets to finish a point, before it is told over a new connection.</summary>
    private static readonly TimeSpan SwitchOffTime = TimeSpan.FromSeconds(2);

    private readonly TaskCompletionSource _finishing = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<MeterReading> _unstored = [];
    private readonly Laboratory _lab;
    private readonly Excitation _excitation;
    private readonly MeterLink _link;
    private readonly SweepLog _log;
    private readonly Actor _operator;
    private volatile Actor? _finishedBy;
    private bool _hasStorageFailed;
    private long _row;
    private long _origin;

    internal MeterRun(
        Laboratory lab, Actor actor, Excitation excitation, MeterLink link, MeterSweep sweep,
        IReadOnlyList<double> frequenciesHz, SweepLog log)
    {
        (_lab, _operator, _excitation, _link, _log) = (lab, actor, excitation, link, log);
        (Sweep, FrequenciesHz) = (sweep, frequenciesHz);
        _origin = lab.Time.GetTimestamp();
        Completion = Task.Run(RunAsync);
        lab.Background.Watch("ending a bench meter's sweep", Completion);
    }

    public MeterFacts Meter => _link.Facts;
    public MeterSweep Sweep { get; }

    /// <summary>As the meter gave them back, in the order measured.</summary>
    public IReadOnlyList<double> FrequenciesHz { get; }

    public SessionHeader Header => _log.Header;
    public string SessionId => _log.Header.Id;
    public MeterProgress Progress { get; private set; } = new(0, [], [], 0);
    public bool IsFinishing => _finishing.Task.IsCompleted;

    /// <summary>Completes when the meter has been set to zero and everything is on disk.</summary>
    public Task<RecordingResult> Completion { get; }

    private double NowS => _lab.Time.GetElapsedTime(_origin).TotalSeconds;

    internal void Finish(Actor actor)
    {
        _finishedBy ??= actor;
        _finishing.TrySetResult();
    }

    /// <inheritdoc cref="Runs.Experiment.Mark(Actor, string, double?, double)"/>
    internal SessionMark Mark(Actor actor, string text, double? timeS, double durationS)
    {
        var mark = SessionMark.Checked(actor, SessionId, NowS, text, timeS, durationS);
        _log.Keep(mark);
        return mark;
    }

    private async Task<RecordingResult> RunAsync()
    {
        var guard = _lab.Interlock.Meter;
        RunMarker? marker = null;
        Ending ending;
        try
        {
            marker = RunMarker.Hold(_lab, _log.Header.RunId!, _operator, "a bench meter's sweep", hasWatchdog: false);
            guard.Enter(Meter);
            _ = _lab.Background.KeepRunningAsync("watching for modules beside the bench meter", WatchModulesAsync);
            await SweepAllAsync(_excitation.Ended);
            _excitation.End(ending = Finished());
        }
        catch (OperationCanceledException) when (_excitation.Ending is not null)
        {
            ending = _excitation.Ending;
        }
        catch (Exception cause)
        {
            // Whatever went wrong, the signal must still go off.
            var failure = $"The sweep stopped; everything up to then is kept. {cause.Message}";
            _lab.Interlock.Abandon(_excitation, _hasStorageFailed ? EndCause.Storage : EndCause.Fault, failure);
            ending = _excitation.Ending!;
            _lab.Alarms.Raise(AlarmKind.Trip, Meter.Id, failure);
        }

        await using (_excitation)
        using (marker)
        {
            var (endS, problem) = (NowS, await SwitchOffAsync());
            guard.Leave(Meter, _log.Header.RunId!, problem);
            return Close(endS, ending, isZeroConfirmed: problem is null);
        }
    }

    private Ending Finished() => Progress.Sweeps != Sweep.Sweeps && _finishedBy is { } actor
        ? Ending.By(actor, EndCause.Finished, $"Finished by {actor.Name}.")
        : Ending.By(_operator, EndCause.Finished, "All planned sweeps were measured.");

    private async Task SweepAllAsync(CancellationToken ended)
    {
        (_origin, _log.StartedUtc) = (_lab.Time.GetTimestamp(), _lab.Time.GetUtcNow().UtcDateTime);
        do
        {
            await _link.Driver.SwitchOnAsync(Sweep, ended);
            foreach (var hertz in FrequenciesHz)
            {
                var reading = await _link.Driver.MeasureAsync(Sweep, hertz, ended);
                _unstored.Add(reading);
                Progress = Progress with
                {
                    CurrentOhms = Progress.CurrentOhms.Add(reading.Ohms),
                    Overloads = Progress.Overloads + (reading.Quality == FrameQuality.Overload ? 1 : 0),
                };
            }

            // Off before the disk is waited for, and until the next sweep.
            var endS = NowS;
            await _link.Driver.SwitchOffAsync(ended);
            Store(endS);
            Progress = new MeterProgress(Progress.Sweeps + 1, Progress.CurrentOhms, [], Progress.Overloads);
        }
        while (Progress.Sweeps != Sweep.Sweeps && await WaitForTurnAsync(ended));
    }

    /// <summary>A row's number is its time, so a sweep that is late waits for the next row. False to finish.</summary>
    private async Task<bool> WaitForTurnAsync(CancellationToken ended)
    {
        var periodS = _log.PeriodS;
        do
        {
            _row = Math.Max(_row + 1, (long)Math.Ceiling(NowS / periodS));
            var wait = TimeSpan.FromSeconds(Math.Max(0, (_row * periodS) - NowS));
            await Task.WhenAny(Task.Delay(wait, _lab.Time, ended), _finishing.Task);
            ended.ThrowIfCancellationRequested();
        }
        while (!IsFinishing && NowS - (_row * periodS) > Math.Clamp(0.1 * periodS, 0.05, 1));
        return !IsFinishing;
    }

    private async Task WatchModulesAsync()
    {
        while (_excitation.EndReason is null)
        {
            if (_lab.Directory.FindOnElsewhere() is { } module)
            {
                var reason = $"{module.Title} was switched on by another program, and a bench meter never runs beside a module.";
                if (_lab.Interlock.Trip(_excitation, Ending.BySystem(EndCause.OtherProgram, reason)))
                {
                    _lab.Alarms.Raise(AlarmKind.Trip, module.Title, reason);
                }
            }

            await Task.Delay(TimeSpan.FromMilliseconds(50), _lab.Time);
        }
    }

    /// <summary>First on the run's own connection, where zero is sure to come after every other command.</summary>
    private async Task<string?> SwitchOffAsync()
    {
        using (_link)
        {
            if (await _link.TrySwitchOffAsync(SwitchOffTime))
            {
                return null;
            }
        }

        return await MeterLink.SwitchOffAsync(Meter);
    }

    private void Store(double endS)
    {
        MeterReading[] readings = [.. _unstored];
        _unstored.Clear();
        try
        {
            _log.Add(_row, readings, endS);
        }
        catch (IOException)
        {
            _hasStorageFailed = true;
            throw;
        }
    }

    /// <summary>Keeps the points of a sweep that was cut short, and closes the session.</summary>
    private RecordingResult Close(double endS, Ending ending, bool isZeroConfirmed)
    {
        var isFinished = ending.Cause == EndCause.Finished;
        var isEarly = Sweep.Sweeps is { } planned ? !isFinished || Progress.Sweeps < planned : !isFinished;
        var reason = ending.Reason + (isZeroConfirmed ? "" : $" {Meter.Title} did not confirm zero signal.");
        var failure = isFinished && isZeroConfirmed ? null : reason;
        var count = isEarly && Sweep.Sweeps is { } all ? $" Whole sweeps: {Progress.Sweeps} of {all}." : "";
        ending = ending with { Reason = reason + count };
        try
        {
            if (isEarly || failure is not null)
            {
                _log.Note(endS, SessionEventKind.Settings, $"The run ended. {reason}", earlyEnd: isEarly ? ending : null);
            }

            if (_unstored.Count > 0)
            {
                Store(endS);
            }

            _log.Complete(ending);
        }
        catch (Exception cause)
        {
            // Whatever went wrong, the session must not stay open, or pass for a crash.
            _lab.Alarms.Raise(AlarmKind.Storage, null, cause.Message);
            ending = Ending.BySystem(EndCause.Storage, $"{ending.Reason} The session could then not be closed. {cause.Message}");
            (failure, isEarly) = (failure ?? cause.Message, true);
            _log.Abandon(ending);
        }

        return new RecordingResult(SessionId, 0, failure) { Ending = ending, EndedEarly = isEarly };
    }
}
