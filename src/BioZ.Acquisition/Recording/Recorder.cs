using System.Diagnostics;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Recording;

/// <summary>Carries a stretch of a run's frames from the modules' threads to a session's file.</summary>
/// <remarks>
/// It never drops a frame. If the disk falls behind, the modules' threads wait, and their watchdogs switch the current off.
/// </remarks>
internal sealed class Recorder(long startFrame, long endFrame)
{
    private const int BlockFrames = 600;
    private const int MaxBlocksPerTrack = 24;

    // Monitor, for its waits.
    private readonly object _gate = new();
    private readonly Dictionary<int, Lane> _lanes = [];
    private readonly List<Block> _sealed = [];
    private readonly List<SessionEvent> _events = [];
    private readonly List<CalibrationRecord> _calibrations = [];
    private bool _closing;

    public long StartFrame => startFrame;

    /// <summary>One past the last frame to be stored.</summary>
    public long EndFrame { get; private set; } = endFrame;

    public long LostFrames { get; private set; }

    public void EndNoLaterThan(long frame)
    {
        lock (_gate)
        {
            EndFrame = Math.Clamp(frame, startFrame, EndFrame);
        }
    }

    public void Write(
        Track track, long firstFrame, ReadOnlySpan<float> values, FrameQuality quality, in BlockConditions conditions)
    {
        var rowsPerFrame = (int)(track.RateHz / Track.FrameRateHz);
        var frameLength = rowsPerFrame * track.Width;
        lock (_gate)
        {
            var (from, to) = (Math.Max(firstFrame, startFrame), Math.Min(firstFrame + (values.Length / frameLength), EndFrame));
            if (from < to
                && BlockFor(track, (from - startFrame) * rowsPerFrame, (int)(to - from) * rowsPerFrame, conditions) is { } block)
            {
                block.Append(values[(int)((from - firstFrame) * frameLength)..(int)((to - firstFrame) * frameLength)], quality);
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
        var sinceTaken = Stopwatch.StartNew();
        try
        {
            for (var isLast = false; !isLast;)
            {
                SessionEvent[] events;
                CalibrationRecord[] calibrations;
                lock (_gate)
                {
                    blocks.ForEach(block => _lanes[block.Track.Id].Free.Push(block));
                    blocks.Clear();
                    Monitor.PulseAll(_gate);

                    // The time that the last commit took counts, or a slow disk would widen what a crash loses.
                    var waitMs = (int)Math.Max(0, DiskSpace.CommitIntervalMs - sinceTaken.ElapsedMilliseconds);
                    isLast = _closing || (Monitor.Wait(_gate, waitMs) && _closing);
                    sinceTaken.Restart();
                    foreach (var lane in _lanes.Values)
                    {
                        Seal(lane);
                    }

                    blocks.AddRange(_sealed);
                    (events, calibrations) = ([.. _events], [.. _calibrations]);
                    _sealed.Clear();
                    _events.Clear();
                    _calibrations.Clear();
                }

                writer.Commit(blocks, events, calibrations);
                afterCommit(blocks);
            }
        }
        finally
        {
            Close();
        }
    }

    private Block? BlockFor(Track track, long firstRow, int rows, in BlockConditions conditions)
    {
        if (!_lanes.TryGetValue(track.Id, out var lane))
        {
            _lanes[track.Id] = lane = new Lane();
        }

        if (!_closing && lane.Open is { } open && open.EndRow == firstRow && open.RowCount + rows <= open.CapacityRows
            && open.Conditions.Corrections == conditions.Corrections && open.Conditions.RangeV == conditions.RangeV)
        {
            return open;
        }

        Seal(lane);
        while (!_closing && lane.Free.Count == 0 && lane.Made == MaxBlocksPerTrack)
        {
            Monitor.Wait(_gate);
        }

        if (_closing)
        {
            return null;
        }

        if (!lane.Free.TryPop(out var block))
        {
            block = new Block(track, BlockFrames * (int)(track.RateHz / Track.FrameRateHz));
            lane.Made++;
        }

        (block.FirstRow, block.RowCount, block.Conditions) = (firstRow, 0, conditions);
        return lane.Open = block;
    }

    private void Seal(Lane lane)
    {
        if (lane.Open is { } open)
        {
            _sealed.Add(open);
            lane.Open = null;
        }
    }

    private sealed class Lane
    {
        public Stack<Block> Free { get; } = new();
        public Block? Open { get; set; }
        public int Made { get; set; }
    }
}
