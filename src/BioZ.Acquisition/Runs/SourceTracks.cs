using BioZ.Acquisition.Live;
using BioZ.Instruments;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>One source's share of a run's tracks. It also accounts for the rows of a source that does not do so itself.</summary>
internal sealed class SourceTracks(RunTracks run) : TrackSink(run.Clock), IRowAccounting
{
    private IReadOnlyList<LiveAndRecorded> _shown = [];

    public IEnumerable<LiveTrack> Shown => _shown.Select(writer => writer.Live);

    /// <summary>Such a source has written all that it measured by the time that it is asked.</summary>
    public long MeasuredEnd => Clock.NowFrame + 1;

    public override TrackWriter Open(Track track) => track.HasTimes && track.Width > 0 && track.RateHz is > 0 and <= 1e9
        ? new LiveAndRecorded(track with { Id = run.NextTrackId(), OffsetS = 0 }, run)
        : throw new ArgumentException("A live track needs times, a rate of up to 1 GHz, and a column.", nameof(track));

    public override void Show(IEnumerable<TrackWriter> tracks)
    {
        _shown = [.. tracks.Cast<LiveAndRecorded>()];
        run.CollectLive();
    }

    public override void Note(SessionEvent happened) => run.Note(happened);

    public bool HasDelivered(long endFrame) => _shown.Count > 0 && _shown.All(writer => writer.WrittenEndMs >= endFrame);

    internal override void Alarm(AlarmKind kind, string? module, long frame, string text) => run.Alarm(kind, module, frame, text);
}

/// <summary>Passes one track's rows to its live ring and to the recorder. It allocates nothing per write.</summary>
internal sealed class LiveAndRecorded(Track track, RunTracks run) : TrackWriter(track)
{
    private LiveTrack? _live;

    /// <summary>Made on first use, since the hundreds of tracks of an electrode scan are never shown.</summary>
    public LiveTrack Live => _live ?? Interlocked.CompareExchange(ref _live, new LiveTrack(Track), null) ?? _live;

    /// <summary>The run time at which the row after the newest would begin; for stamped rows, the newest stamp.</summary>
    public double WrittenEndMs { get; private set; } = double.NegativeInfinity;

    public override void Write(double firstMs, ReadOnlySpan<float> rows, FrameQuality quality, in BlockConditions conditions)
    {
        if (Track.Axis != TrackAxis.Regular)
        {
            throw new InvalidOperationException($"The rows of '{Track.Signal}' are stamped, so each needs its own time.");
        }

        Live.WriteFrom(firstMs, rows, quality, conditions);
        Record(firstMs, rows, quality, conditions);
    }

    public override void WriteStamped(
        ReadOnlySpan<double> timesMs, ReadOnlySpan<float> rows, FrameQuality quality = FrameQuality.None)
    {
        if (Track.Axis != TrackAxis.Stamped || rows.Length != timesMs.Length * Track.Width)
        {
            throw new InvalidOperationException($"'{Track.Signal}' must be a stamped track, with one time for each row.");
        }

        var latestMs = WrittenEndMs;
        foreach (var timeMs in timesMs)
        {
            latestMs = timeMs >= latestMs && double.IsFinite(timeMs)
                ? timeMs
                : throw new InvalidOperationException(
                    $"A row of '{Track.Signal}' is stamped {timeMs:0.###} ms, after one that was stamped {latestMs:0.###} ms.");
        }

        Live.WriteStamped(timesMs, rows, quality);
        run.Recorder?.WriteStamped(Track, timesMs, rows, quality);
        WrittenEndMs = latestMs;
    }

    internal override void Record(double firstMs, ReadOnlySpan<float> rows, FrameQuality quality, in BlockConditions conditions)
    {
        run.Recorder?.Write(Track, firstMs, rows, quality, conditions);
        WrittenEndMs = firstMs + (1000.0 * (rows.Length / Track.Width) / Track.RateHz);
    }
}
