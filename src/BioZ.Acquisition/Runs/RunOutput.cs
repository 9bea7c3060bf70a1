using System.Collections.Immutable;
using BioZ.Acquisition.Live;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Safety;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>Where a run's values and events go: to the live feed always, and to the recorder while there is one.</summary>
internal sealed class RunOutput(RunClock clock, AlarmBoard alarms)
{
    private const int KeptEvents = 100;

    private readonly Lock _gate = new();
    private Recorder? _recorder;
    private int _tracks;

    /// <summary>The latest, timed in run frames.</summary>
    public ImmutableList<SessionEvent> Events { get; private set; } = [];

    public long LostFrames { get; private set; }

    private Recorder? Recorder
    {
        get
        {
            lock (_gate)
            {
                return _recorder;
            }
        }
    }

    public int NextTrackId() => Interlocked.Increment(ref _tracks);

    /// <summary>Under the lock that publishers take, so that no frame from its start on can slip past it.</summary>
    public Recorder AttachRecorder(long? frameCount)
    {
        lock (_gate)
        {
            var startFrame = clock.NowFrame;
            return _recorder = new Recorder(startFrame, startFrame + frameCount ?? long.MaxValue);
        }
    }

    public void DetachRecorder()
    {
        lock (_gate)
        {
            _recorder?.Close();
            _recorder = null;
        }
    }

    public void Publish(
        LiveTrack live, long frame, ReadOnlySpan<float> values, FrameQuality quality, in BlockConditions conditions)
    {
        live.Write(frame * (long)(live.Track.RateHz / Track.FrameRateHz), values, quality, conditions);
        Recorder?.Write(live.Track, frame, values, quality, conditions);
    }

    /// <summary>One row of a slow track, timed by the frame at which it began.</summary>
    public void Record(Track track, long frame, ReadOnlySpan<float> row, FrameQuality quality, in BlockConditions conditions) =>
        Recorder?.Write(track, frame, row, quality, conditions);

    public void Note(SessionEvent happened)
    {
        lock (_gate)
        {
            // Time zero stands for "before this channel's first frame", which is no loss to a viewer.
            if (happened.TimeMs > 0)
            {
                Show(happened);
                LostFrames += happened.Kind == SessionEventKind.Gap ? (long)happened.DurationMs : 0;
            }

            _recorder?.Note(happened);
        }
    }

    /// <summary>Shows an event to viewers without recording it.</summary>
    public void Show(SessionEvent happened)
    {
        lock (_gate)
        {
            Events = (Events.Count < KeptEvents ? Events : Events.RemoveAt(0)).Add(happened);
        }
    }

    public void Alarm(AlarmKind kind, string? module, long frame, string text)
    {
        alarms.Raise(kind, module, text);
        Note(new SessionEvent(frame, SessionEventKind.Alarm, text) { Module = module });
    }
}
