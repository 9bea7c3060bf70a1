using System.Collections.Concurrent;
using BioZ.Acquisition.Live;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Recording;

/// <summary>A finished recording.</summary>
/// <param name="Failure">Why it ended early, or null.</param>
public sealed record RecordingResult(string SessionId, long LostFrames, string? Failure);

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
    private int _captureCount;
    private double _bytesPerSecond;
    private double _storedMs;
    private double _hoursLeft = double.NaN;
    private bool _isOutOfSpace;

    internal SessionRecording(Actor actor, SessionWriter writer, Recorder recorder, SessionStore store, AlarmBoard alarms)
    {
        (Header, Recorder, EndedBy, _writer, _store, _alarms) = (writer.Header, recorder, actor, writer, store, alarms);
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
    internal Actor EndedBy { get; set; }
    internal string? Failure { get; set; }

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

    private void Write()
    {
        try
        {
            using (_writer)
            {
                Recorder.Drain(_writer, AfterCommit);
                if (_isOutOfSpace)
                {
                    var text = Fail("The disk is full. Free some space, then record again.");
                    _writer.Commit([], [new SessionEvent(_storedMs, SessionEventKind.Alarm, text)], []);
                }

                _store.Complete(_isOutOfSpace ? Actor.System : EndedBy, _writer);
            }
        }
        catch (Exception failure)
        {
            // Whatever went wrong, the run must hear of it and the process must live to switch the current off.
            Fail(failure.Message);
        }

        _result.SetResult(new RecordingResult(Header.Id, Recorder.LostFrames, Failure));
    }

    private string Fail(string cause)
    {
        var text = Failure = $"Recording stopped; everything up to then is kept. {cause}";
        _alarms.Raise(AlarmKind.Storage, null, text);
        return text;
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
            _storedMs = Math.Max(_storedMs, blocks.Max(block => 1000 * block.EndRow / block.Track.RateHz));
            _bytesPerSecond = blocks.DistinctBy(block => block.Track.Id)
                .Sum(block => DiskSpace.BytesPerSecond(block.Track.RateHz, block.Track.Tones.Count));
        }

        // A recording that has reached its end anyway is whole, however full the disk.
        if (_bytesPerSecond > 0 && (_hoursLeft = _store.Space.HoursLeft(_bytesPerSecond)) < LeastHoursLeft)
        {
            _isOutOfSpace |= Recorder.Close();
        }
    }

    private sealed record WaitingCapture(SessionCapture Capture, float[] Volts, TaskCompletionSource Saved);
}
