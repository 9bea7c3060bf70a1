using System.Collections.Concurrent;
using BioZ.Acquisition.Live;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Instruments;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Recording;

/// <summary>A finished recording.</summary>
/// <param name="Failure">Why it ended early, or null.</param>
public sealed record RecordingResult(string SessionId, long LostFrames, string? Failure)
{
    /// <summary>Why it ended, and who ended it.</summary>
    public Ending? Ending { get; init; }

    /// <inheritdoc cref="SessionRecord.EndedEarly"/>
    public bool EndedEarly { get; init; }
}

/// <summary>One session being recorded.</summary>
public sealed class SessionRecording
{
    // The last commit must fit too.
    private const double LeastHoursLeft = 1.0 / 3600;

    private readonly TaskCompletionSource<RecordingResult> _result = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentQueue<WaitingCapture> _captures = [];
    private readonly SessionWriter _writer;
    private readonly SessionStore _store;
    private readonly AlarmBoard _alarms;
    private readonly long? _plannedMs;
    private readonly Lock _endingGate = new();
    private Ending _ending;
    private SessionEvent? _earlyEnd;
    private string? _failure;
    private int _captureCount;
    private double _bytesPerSecond;
    private double _storedMs;
    private double _hoursLeft = double.NaN;
    private bool _isOutOfSpace;

    internal SessionRecording(Actor actor, SessionWriter writer, Recorder recorder, SessionStore store, AlarmBoard alarms)
    {
        (Header, Recorder, _writer, _store, _alarms) = (writer.Header, recorder, writer, store, alarms);
        _plannedMs = recorder.EndFrame == long.MaxValue ? null : recorder.EndFrame - recorder.StartFrame;
        _ending = Ending.By(actor, EndCause.Finished, "It reached its planned length.");
        new Thread(Write) { IsBackground = true, Name = "bioz recorder" }.Start();
    }

    public SessionHeader Header { get; }

    /// <summary>Completes when everything is on disk.</summary>
    public Task<RecordingResult> Completion => _result.Task;

    /// <summary>
    /// How much longer the disk can take this recording. Null until its first frames are stored. Costs nothing to read.
    /// </summary>
    public double? HoursLeft => _hoursLeft is >= 0 and var hours ? hours : null;

    /// <summary>The age of the oldest frame that is not on disk yet.</summary>
    public TimeSpan Unsaved => Recorder.Unsaved;

    internal Recorder Recorder { get; }

    /// <summary>Keeps raw samples of this run with the session. Completes once they are on disk.</summary>
    public async Task SaveAsync(Actor actor, RawCapture raw)
    {
        actor.Require(Roles.Operator, "save raw samples");
        if (raw.Frame < Recorder.StartFrame || raw.Frame >= Recorder.EndFrame)
        {
            throw new InvalidRequestException("These samples were not taken during this recording. Capture again.");
        }

        if (Interlocked.Increment(ref _captureCount) > SessionCapture.MaxPerSession)
        {
            throw new InvalidRequestException(
                $"A session holds at most {SessionCapture.MaxPerSession} captures. Start a new one.");
        }

        var capture = new SessionCapture(
            raw.Frame - Recorder.StartFrame, raw.Module, raw.Channel, raw.SampleRateHz, raw.RangeV, raw.Quality, actor.Name);
        var saved = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _captures.Enqueue(new WaitingCapture(capture, raw.Volts, saved));
        await Task.WhenAny(saved.Task, Completion);
        if (!saved.Task.IsCompleted)
        {
            throw new InvalidRequestException("The recording has ended, so the samples were not saved.");
        }
    }

    /// <summary>A person ends the recording at that frame, and the run goes on.</summary>
    internal void EndAt(long frame, Actor actor)
    {
        var ending = Ending.By(actor, EndCause.Finished, $"The recording was ended by {actor.Name}.");
        lock (_endingGate)
        {
            if (frame < Recorder.EndFrame)
            {
                SetEnding(frame, ending, ending.Reason);
            }

            Recorder.EndNoLaterThan(frame);
        }
    }

    /// <summary>The run has ended, and that frame was its first without current.</summary>
    /// <param name="shortfall">Says how much of a planned number of sweeps was measured, or is null if all were.</param>
    /// <param name="unconfirmed">Says which outputs were not seen to switch off, or is null.</param>
    /// <param name="isPassCut">A sweep or scan that belongs to the session was cut short, perhaps after its last frame.</param>
    internal void EndWithRun(long frame, Ending ending, string? shortfall, string? unconfirmed, bool isPassCut)
    {
        lock (_endingGate)
        {
            if (frame < Recorder.EndFrame || isPassCut)
            {
                var reason = $"{ending.Reason} {unconfirmed}".TrimEnd();
                var text = $"The run ended. {reason}";
                SetEnding(frame, ending with { Reason = $"{reason} {shortfall}".TrimEnd() }, text, shortfall is not null);
                _failure = unconfirmed is not null || ending.Cause != EndCause.Finished || _plannedMs is not null ? reason : null;
                if (_earlyEnd is null && unconfirmed is not null)
                {
                    Recorder.Note(new SessionEvent(frame, SessionEventKind.Settings, text));
                }
            }

            Recorder.EndNoLaterThan(frame);
        }
    }

    private static string Length(TimeSpan time) => time switch
    {
        { TotalMinutes: < 2 } => FormattableString.Invariant($"{time.TotalSeconds:0.###} s"),
        { TotalHours: < 2 } => FormattableString.Invariant($"{time.TotalMinutes:0.##} min"),
        _ => FormattableString.Invariant($"{time.TotalHours:0.##} h"),
    };

    private void SetEnding(long frame, Ending ending, string text, bool isShort = false)
    {
        var planned = _plannedMs is { } ms ? $" It was planned to last {Length(TimeSpan.FromMilliseconds(ms))}." : "";
        var timeMs = Math.Clamp(frame, Recorder.StartFrame, Recorder.EndFrame) - Recorder.StartFrame;
        _ending = ending with { Reason = ending.Reason + planned };

        // Without a planned length, a recording is whole whenever a person chooses to end it in good order.
        _earlyEnd = _plannedMs is null && !isShort && ending.Cause == EndCause.Finished
            ? null
            : new SessionEvent(timeMs, SessionEventKind.Settings, text) { Ending = _ending };
    }

    private void Write()
    {
        Ending ending;
        string? failure;
        var (isEarly, isClosing) = (false, false);
        try
        {
            Recorder.Drain(_writer, AfterCommit);
            SessionEvent? earlyEnd;
            lock (_endingGate)
            {
                (ending, earlyEnd, failure) = (_ending, _earlyEnd, _failure);
            }

            if (_isOutOfSpace)
            {
                ending = Fail(EndCause.Storage, "The disk is full. Free some space, then record again.");
                earlyEnd = new SessionEvent(_storedMs, SessionEventKind.Alarm, failure = ending.Reason) { Ending = ending };
            }

            if (earlyEnd is not null)
            {
                isEarly = true;
                _writer.Commit([], [earlyEnd], []);
            }

            isClosing = true;
            _store.CompleteRecording(_writer, ending);
        }
        catch (Exception cause)
        {
            // Whatever went wrong, the run must hear of it and the process must live to switch the current off.
            ending = Fail(cause is IOException ? EndCause.Storage : EndCause.Fault, cause.Message);
            (isEarly, failure) = (true, ending.Reason);
            if (!isClosing)
            {
                _store.AbandonRecording(_writer, ending);
            }
        }

        _result.SetResult(new RecordingResult(Header.Id, Recorder.LostFrames, failure) { Ending = ending, EndedEarly = isEarly });
    }

    private Ending Fail(EndCause cause, string explanation)
    {
        var text = $"Recording stopped; everything up to then is kept. {explanation}";
        _alarms.Raise(AlarmKind.Storage, null, text);
        return Ending.BySystem(cause, text);
    }

    private void AfterCommit(IReadOnlyList<Block> blocks)
    {
        while (_captures.TryDequeue(out var waiting))
        {
            _writer.Save(waiting.Capture, waiting.Volts);
            waiting.Saved.SetResult();
        }

        if (blocks.Count > 0)
        {
            _storedMs = Math.Max(_storedMs, blocks.Max(block => 1000 * block.EndS));
            _bytesPerSecond = blocks.DistinctBy(block => block.Track.Id)
                .Sum(block => DiskSpace.BytesPerSecondOf(block.Track));
        }

        // A recording that has reached its end anyway is whole, however full the disk.
        if (_bytesPerSecond > 0 && (_hoursLeft = _store.Space.HoursLeft(_bytesPerSecond)) < LeastHoursLeft)
        {
            _isOutOfSpace |= Recorder.Close();
        }
    }

    private sealed record WaitingCapture(SessionCapture Capture, float[] Volts, TaskCompletionSource Saved);
}
