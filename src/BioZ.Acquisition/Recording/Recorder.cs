using System.Diagnostics;
using BioZ.Acquisition.Runs;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Recording;

/// <summary>Carries a stretch of a run's rows from the sources' threads to a session's file.</summary>
/// <remarks>
/// It never drops a row. If the disk falls behind, the sources' threads wait, and the modules' watchdogs switch the current off.
/// </remarks>
internal sealed class Recorder(long startFrame, long endFrame)
{
    private const int BlockMs = 600;
    private const int MaxBlocksPerTrack = 24;
    private const int LeastStampedBlockRows = 256;

    // Monitor, for its waits.
    private readonly object _gate = new();
    private readonly Dictionary<int, TrackBuffers> _buffers = [];
    private readonly List<Block> _sealed = [];
    private readonly List<SessionEvent> _events = [];
    private readonly List<CalibrationRecord> _calibrations = [];
    private long _savedUpTo = Stopwatch.GetTimestamp();
    private bool _closing;

    public long StartFrame => startFrame;

    /// <summary>One past the last frame to be stored.</summary>
    public long EndFrame { get; private set; } = endFrame;

    public long LostFrames { get; private set; }

    /// <summary>The age of the oldest frame that is not on disk yet: what a power cut would lose.</summary>
    public TimeSpan Unsaved => Stopwatch.GetElapsedTime(Volatile.Read(ref _savedUpTo));

    public void EndNoLaterThan(long frame)
    {
        lock (_gate)
        {
            EndFrame = Math.Clamp(frame, startFrame, EndFrame);
        }
    }

    /// <summary>Stores those of the rows that begin within the session.</summary>
    /// <param name="firstMs">The run time of the first row.</param>
    public void Write(
        Track track, double firstMs, ReadOnlySpan<float> values, FrameQuality quality, in BlockConditions conditions)
    {
        var (width, mostRows) = (track.Width, BlockRows(track));
        var rows = values.Length / width;
        lock (_gate)
        {
            var from = RowGrid.RowsBefore(track, startFrame - firstMs, rows);
            var to = RowGrid.RowsBefore(track, EndFrame - firstMs, rows);
            if (from >= to)
            {
                return;
            }

            var buffers = BuffersOf(track, firstMs - startFrame);
            var firstRow = RowGrid.NearestRow(track, firstMs - startFrame - (1000 * buffers.Stored.OffsetS));
            if (firstRow + from < buffers.EndRow)
            {
                throw new InvalidOperationException(
                    $"{track.Module} gave rows of '{track.Signal}' for a time that is already recorded. Its rate may be wrong.");
            }

            buffers.EndRow = firstRow + to;
            for (int count; from < to; from += count)
            {
                count = Math.Min(to - from, mostRows);
                BlockFor(buffers, firstRow + from, count, conditions)?.Append(values.Slice(from * width, count * width), quality);
            }
        }
    }

    /// <summary>Stores those of a stamped track's rows that lie within the session.</summary>
    /// <param name="timesMs">The run time of each row.</param>
    public void WriteStamped(Track track, ReadOnlySpan<double> timesMs, ReadOnlySpan<float> values, FrameQuality quality)
    {
        var width = track.Width;
        lock (_gate)
        {
            for (var index = 0; index < timesMs.Length; index++)
            {
                if (timesMs[index] >= startFrame && timesMs[index] < EndFrame)
                {
                    var buffers = BuffersOf(track, 0);
                    BlockFor(buffers, buffers.EndRow++, 1, new BlockConditions(0, 0, 0, []))
                        ?.AppendStamped((timesMs[index] - startFrame) / 1000, values.Slice(index * width, width), quality);
                }
            }
        }
    }

    /// <summary>Stores the part of an event, timed in run frames, that lies within the session.</summary>
    public void Note(SessionEvent happened)
    {
        lock (_gate)
        {
            var (from, to) = (Math.Max(happened.TimeMs, startFrame), Math.Min(happened.TimeMs + happened.DurationMs, EndFrame));
            if (happened.DurationMs > 0 ? from < to : from <= EndFrame)
            {
                _events.Add(happened with { TimeMs = from - startFrame, DurationMs = Math.Max(0, to - from) });
                LostFrames += happened.Kind == SessionEventKind.Gap ? (long)(to - from) : 0;
            }
        }
    }

    /// <summary>Stores an event that is timed from the session's start. False if the session has ended before it.</summary>
    public bool TryKeep(SessionEvent happened)
    {
        lock (_gate)
        {
            if (_closing || startFrame + happened.TimeMs > EndFrame)
            {
                return false;
            }

            _events.Add(happened);
            return true;
        }
    }

    public void Keep(IEnumerable<CalibrationRecord> calibrations)
    {
        lock (_gate)
        {
            _calibrations.AddRange(calibrations);
        }
    }

    /// <summary>Takes no more frames. <see cref="Drain"/> returns after storing those it has.</summary>
    /// <returns>Whether it was still open.</returns>
    public bool Close()
    {
        lock (_gate)
        {
            var wasOpen = !_closing;
            _closing = true;
            Monitor.PulseAll(_gate);
            return wasOpen;
        }
    }

    /// <summary>Commits on the calling thread until closed.</summary>
    /// <param name="afterCommit">Is shown the blocks that were just stored.</param>
    /// <exception cref="IOException">The file cannot be written; the recorder is then closed.</exception>
    public void Drain(SessionWriter writer, Action<IReadOnlyList<Block>> afterCommit)
    {
        List<Block> blocks = [];

        // Frames have been gathering since before the file was made.
        var takenAt = _savedUpTo;
        try
        {
            for (var isLast = false; !isLast;)
            {
                SessionEvent[] events;
                CalibrationRecord[] calibrations;
                lock (_gate)
                {
                    blocks.ForEach(block => _buffers[block.Track.Id].Free.Push(block));
                    blocks.Clear();
                    Monitor.PulseAll(_gate);

                    // The time that the last commit took counts, or a slow disk would widen what a crash loses.
                    var passedMs = Stopwatch.GetElapsedTime(takenAt).TotalMilliseconds;
                    var waitMs = (int)Math.Max(0, DiskSpace.CommitIntervalMs - passedMs);
                    isLast = _closing || (Monitor.Wait(_gate, waitMs) && _closing);
                    takenAt = Stopwatch.GetTimestamp();
                    foreach (var buffers in _buffers.Values)
                    {
                        Seal(buffers);
                    }

                    blocks.AddRange(_sealed);
                    (events, calibrations) = ([.. _events], [.. _calibrations]);
                    _sealed.Clear();
                    _events.Clear();
                    _calibrations.Clear();
                }

                writer.Commit(blocks, events, calibrations);
                Volatile.Write(ref _savedUpTo, takenAt);
                afterCommit(blocks);
            }
        }
        finally
        {
            Close();
        }
    }

    // Stamped rows may come in bursts, whatever their usual rate.
    private static int BlockRows(Track track) =>
        Math.Max((int)Math.Ceiling(BlockMs * track.RateHz / 1000), track.Axis == TrackAxis.Stamped ? LeastStampedBlockRows : 1);

    /// <param name="rowMs">The session time of any of the track's rows. The first that is given fixes the offset.</param>
    private TrackBuffers BuffersOf(Track track, double rowMs)
    {
        if (!_buffers.TryGetValue(track.Id, out var buffers))
        {
            var offsetS = RowGrid.OffsetS(track, rowMs, RowGrid.RowAt(track, rowMs));
            _buffers[track.Id] = buffers = new TrackBuffers(track.TimedFrom(startFrame / 1000.0) with { OffsetS = offsetS });
        }

        return buffers;
    }

    private Block? BlockFor(TrackBuffers buffers, long firstRow, int rows, in BlockConditions conditions)
    {
        if (!_closing && buffers.Open is { } open && open.EndRow == firstRow && open.RowCount + rows <= open.CapacityRows
            && open.Conditions.Corrections == conditions.Corrections && open.Conditions.RangeV == conditions.RangeV)
        {
            return open;
        }

        Seal(buffers);
        while (!_closing && buffers.Free.Count == 0 && buffers.Made == MaxBlocksPerTrack)
        {
            Monitor.Wait(_gate);
        }

        if (_closing)
        {
            return null;
        }

        if (!buffers.Free.TryPop(out var block))
        {
            block = new Block(buffers.Stored, BlockRows(buffers.Stored));
            buffers.Made++;
        }

        (block.FirstRow, block.RowCount, block.Conditions) = (firstRow, 0, conditions);
        return buffers.Open = block;
    }

    private void Seal(TrackBuffers buffers)
    {
        if (buffers.Open is { } open)
        {
            _sealed.Add(open);
            buffers.Open = null;
        }
    }

    private sealed class TrackBuffers(Track stored)
    {
        /// <summary>The track in session time.</summary>
        public Track Stored => stored;

        public long EndRow { get; set; }
        public Stack<Block> Free { get; } = new();
        public Block? Open { get; set; }
        public int Made { get; set; }
    }
}
