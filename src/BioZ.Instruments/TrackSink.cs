using BioZ.Instruments.Modules.Samples;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments;

/// <summary>Where one source's values and events go: to viewers always, and into the session while one is recorded.</summary>
/// <remarks>All times are run times: milliseconds on the clock that the run's sources share. Any thread may call.</remarks>
public abstract class TrackSink
{
    internal TrackSink(RunClock clock) => Clock = clock;

    /// <summary>The present.</summary>
    public double NowMs => Clock.NowFrame;

    internal RunClock Clock { get; }

    /// <summary>
    /// Begins a track. The run gives it its <see cref="Track.Id"/>, and takes its <see cref="Track.OffsetS"/> from its rows.
    /// </summary>
    /// <param name="track">Regular or stamped. Its <see cref="Track.Clock"/>, if it has one, maps to run time.</param>
    public abstract TrackWriter Open(Track track);

    /// <summary>Sets which of this source's tracks viewers see from now on, and in which order.</summary>
    public abstract void Show(IEnumerable<TrackWriter> tracks);

    /// <param name="happened">Its time is a run time.</param>
    public abstract void Note(SessionEvent happened);

    /// <summary>Raises an alarm, and notes it as an event. The run goes on.</summary>
    /// <param name="text">Says what happened, to what, whether current is flowing, and what to do.</param>
    public void Alarm(string? instrument, string text) => Alarm(AlarmKind.Instrument, instrument, Clock.NowFrame, text);

    internal abstract void Alarm(AlarmKind kind, string? module, long frame, string text);
}

/// <summary>Takes the rows of one track, in the order of time, from one thread at a time.</summary>
/// <remarks>
/// No row is ever dropped. If the disk falls far behind, writing waits, so a source switches an output that has no watchdog off
/// before it writes.
/// </remarks>
public abstract class TrackWriter
{
    internal TrackWriter(Track track) => Track = track;

    public Track Track { get; }

    /// <summary>Shows and records consecutive rows of a regular track. A later write that skips rows leaves a gap.</summary>
    /// <remarks>
    /// The first row that is recorded fixes the track's grid, and later writes go to the nearest row of it. A source whose rows
    /// keep to no grid must stamp them.
    /// </remarks>
    /// <param name="firstMs">The run time of the first row.</param>
    /// <param name="rows">Row after row, <see cref="Track.Width"/> values each.</param>
    public abstract void Write(double firstMs, ReadOnlySpan<float> rows, FrameQuality quality, in BlockConditions conditions);

    /// <summary>The same for an instrument that reports no range, temperature or corrections.</summary>
    public void Write(double firstMs, ReadOnlySpan<float> rows, FrameQuality quality = FrameQuality.None) =>
        Write(firstMs, rows, quality, new BlockConditions(0, 0, 0, []));

    /// <summary>Shows and records rows of a stamped track.</summary>
    /// <param name="timesMs">The run time of each row. None is before that of the row before it.</param>
    /// <param name="rows">Row after row, <see cref="Track.Width"/> values each.</param>
    public abstract void WriteStamped(
        ReadOnlySpan<double> timesMs, ReadOnlySpan<float> rows, FrameQuality quality = FrameQuality.None);

    /// <summary>Records rows without showing them, such as a sweep that was cut short.</summary>
    internal abstract void Record(double firstMs, ReadOnlySpan<float> rows, FrameQuality quality, in BlockConditions conditions);
}
