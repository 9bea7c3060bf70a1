using BioZ.Acquisition.Runs;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Live;

/// <summary>A track's last 16 seconds, or 256 rows. Each reader keeps its own place, so none can slow another.</summary>
/// <remarks>Rows count from the run's origin. A row that was never written, or has been overwritten, reads as missing.</remarks>
public sealed class LiveTrack
{
    private const int KeptMs = 16_384;
    private const int LeastRows = 256;
    private const int MaxValues = 1 << 21;

    // The most that a reader copies at once, since the writer waits meanwhile.
    private const int BlockValues = 16_384;

    // Beyond this, and the time that a row takes, the newest values are no longer shown as the present ones.
    private const int StaleMs = 600;

    private readonly Lock _gate = new();
    private readonly float[] _values;
    private readonly FrameQuality[] _quality;
    private readonly double[] _stampsS;
    private BlockConditions _conditions = new(0, 0, 0, []);
    private long _endRow;
    private double _offsetS;

    internal LiveTrack(Track track)
    {
        Track = track;
        var rows = Math.Max(LeastRows, KeptMs * track.RateHz / 1000);
        _quality = new FrameQuality[(int)Math.Min(rows, MaxValues / track.Width)];
        _values = new float[_quality.Length * track.Width];
        _stampsS = track.Axis == TrackAxis.Stamped ? new double[_quality.Length] : [];
        Array.Fill(_quality, FrameQuality.Missing);
    }

    public Track Track { get; }

    /// <summary>One past the newest row; 0 before the first.</summary>
    public long EndRow => Volatile.Read(ref _endRow);

    /// <summary>Of the newest row.</summary>
    public BlockConditions Conditions
    {
        get
        {
            lock (_gate)
            {
                return _conditions;
            }
        }
    }

    /// <summary>The oldest row that is still kept.</summary>
    internal long FirstRow => Math.Max(0, EndRow - _quality.Length);

    /// <summary>The run time of a regular track's row 0, as its newest rows place it.</summary>
    internal double OffsetS => Volatile.Read(ref _offsetS);

    /// <summary>Whether the newest row is too old to stand for this moment of the run.</summary>
    internal bool IsStaleAt(long nowFrame) => nowFrame - (1000 * (TimeS(EndRow) + (2 / Track.RateHz))) > StaleMs;

    /// <summary>Copies as many rows as <paramref name="quality"/> is long. Missing rows hold NaN.</summary>
    public void Read(long firstRow, Span<float> values, Span<FrameQuality> quality)
    {
        var width = Track.Width;
        lock (_gate)
        {
            for (var index = 0; index < quality.Length; index++)
            {
                var row = firstRow + index;
                var slot = row >= Math.Max(0, _endRow - _quality.Length) && row < _endRow ? (int)(row % _quality.Length) : -1;
                quality[index] = slot < 0 ? FrameQuality.Missing : _quality[slot];
                if (quality[index] == FrameQuality.Missing)
                {
                    values.Slice(index * width, width).Fill(float.NaN);
                }
                else
                {
                    _values.AsSpan(slot * width, width).CopyTo(values[(index * width)..]);
                }
            }
        }
    }

    /// <summary>Whether the newest row is neither stale nor flagged as unusable.</summary>
    internal bool IsUsableAt(long nowFrame)
    {
        lock (_gate)
        {
            return _endRow > 0 && !IsStaleAt(nowFrame)
                && (_quality[(_endRow - 1) % _quality.Length] & FrameQuality.Unusable) == 0;
        }
    }

    /// <summary>The run time of a row. A stamped row that has been forgotten gets the time of the oldest that is kept.</summary>
    internal double TimeS(long row)
    {
        if (Track.Axis != TrackAxis.Stamped)
        {
            return OffsetS + (row / Track.RateHz);
        }

        lock (_gate)
        {
            return _endRow == 0
                ? 0
                : _stampsS[Math.Clamp(row, FirstRow, _endRow - 1) % _stampsS.Length]
                    + (row < _endRow ? 0 : TrackReading.LastStampLengthS);
        }
    }

    /// <summary>Those of the rows that it has. Each block is valid until the next, and has the newest row's conditions.</summary>
    /// <param name="shownAs">This track, on the time axis whose zero lies at the run time <paramref name="zeroS"/>.</param>
    internal IEnumerable<Block> Blocks(Track shownAs, double zeroS, long fromRow, long toRow)
    {
        (fromRow, toRow) = (Math.Max(fromRow, FirstRow), Math.Min(toRow, EndRow));
        if (fromRow >= toRow)
        {
            yield break;
        }

        var block = new Block(shownAs, (int)Math.Clamp(BlockValues / Track.Width, 1, toRow - fromRow));
        while (Fill(block, zeroS, fromRow, toRow))
        {
            fromRow = block.EndRow;
            yield return block;
        }
    }

    /// <param name="firstMs">The run time of the first row.</param>
    internal void WriteFrom(double firstMs, ReadOnlySpan<float> values, FrameQuality quality, in BlockConditions conditions)
    {
        // A source's times may waver by a part of a row, which must neither open a gap nor overwrite a row.
        var continues = _endRow > 0 && RowGrid.NearestRow(Track, firstMs - (1000 * _offsetS)) == _endRow;
        var firstRow = continues ? _endRow : RowGrid.RowAt(Track, firstMs);
        Volatile.Write(ref _offsetS, RowGrid.OffsetS(Track, firstMs, firstRow));

        // A source may hand over rows from before the run began. The ring has no place for them.
        var early = (int)Math.Clamp(-firstRow, 0, values.Length / Track.Width);
        Write(Math.Max(0, firstRow), values[(early * Track.Width)..], quality, conditions);
    }

    internal void WriteStamped(ReadOnlySpan<double> timesMs, ReadOnlySpan<float> values, FrameQuality quality)
    {
        lock (_gate)
        {
            for (var index = 0; index < timesMs.Length; index++)
            {
                _stampsS[(_endRow + index) % _stampsS.Length] = timesMs[index] / 1000;
            }

            Write(_endRow, values, quality, _conditions);
        }
    }

    internal void Write(long firstRow, ReadOnlySpan<float> values, FrameQuality quality, in BlockConditions conditions)
    {
        var width = Track.Width;
        lock (_gate)
        {
            for (var skipped = Math.Max(_endRow, firstRow - _quality.Length); skipped < firstRow; skipped++)
            {
                _quality[skipped % _quality.Length] = FrameQuality.Missing;
            }

            var row = firstRow;
            while (!values.IsEmpty)
            {
                var slot = (int)(row % _quality.Length);
                var rows = Math.Min(values.Length / width, _quality.Length - slot);
                values[..(rows * width)].CopyTo(_values.AsSpan(slot * width));
                _quality.AsSpan(slot, rows).Fill(quality);
                values = values[(rows * width)..];
                row += rows;
            }

            _conditions = conditions;
            Volatile.Write(ref _endRow, row);
        }
    }

    /// <summary>Copies the first unbroken stretch of those rows, as far as it fits. False if there is none.</summary>
    private bool Fill(Block block, double zeroS, long fromRow, long toRow)
    {
        lock (_gate)
        {
            fromRow = Math.Max(fromRow, FirstRow);
            while (fromRow < toRow && _quality[fromRow % _quality.Length] == FrameQuality.Missing)
            {
                fromRow++;
            }

            if (fromRow >= toRow)
            {
                return false;
            }

            var slot = (int)(fromRow % _quality.Length);
            var rows = (int)Math.Min(toRow - fromRow, Math.Min(block.CapacityRows, _quality.Length - slot));
            rows = _quality.AsSpan(slot, rows).IndexOf(FrameQuality.Missing) is >= 0 and var gap ? gap : rows;
            (block.FirstRow, block.RowCount, block.Conditions) = (fromRow, rows, _conditions);
            _quality.AsSpan(slot, rows).CopyTo(block.Quality);
            _values.AsSpan(slot * Track.Width, rows * Track.Width).CopyTo(block.Values);
            for (var index = 0; index < block.StampsS.Length; index++)
            {
                block.StampsS[index] = _stampsS[slot + index] - zeroS;
            }

            return true;
        }
    }
}
