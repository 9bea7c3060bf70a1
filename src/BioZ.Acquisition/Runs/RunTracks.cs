using System.Collections.Immutable;
using BioZ.Acquisition.Live;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Safety;
using BioZ.Instruments;
using BioZ.Instruments.Modules.Samples;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>Everything that a run's sources write: shown live always, and passed to the recorder while there is one.</summary>
internal sealed class RunTracks(RunClock clock, AlarmBoard alarms)
{
    private const int KeptEvents = 100;

    private readonly Lock _gate = new();
    private readonly List<SourceTracks> _sources = [];
    private Recorder? _recorder;
    private int _tracks;

    public RunClock Clock => clock;

    /// <summary>What the sources show, source by source. It is a new list after every change.</summary>
    public IReadOnlyList<LiveTrack> Live { get; private set; } = [];

    /// <summary>The latest, in run time.</summary>
    public ImmutableList<SessionEvent> Events { get; private set; } = [];

    public long LostFrames { get; private set; }

    public Recorder? Recorder
    {
        get
        {
            lock (_gate)
            {
                return _recorder;
            }
        }
    }

    public SourceTracks AddSource()
    {
        lock (_gate)
        {
            _sources.Add(new SourceTracks(this));
            return _sources[^1];
        }
    }

    public int NextTrackId() => Interlocked.Increment(ref _tracks);

    /// <summary>Called when a source has changed what it shows.</summary>
    public void CollectLive()
    {
        lock (_gate)
        {
            Live = [.. _sources.SelectMany(source => source.Shown)];
        }
    }

    /// <summary>Under the lock that writers take, so that no row from its start on can slip past it.</summary>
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
