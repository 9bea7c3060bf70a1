using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Live;

/// <summary>A track's last 16 seconds, or 256 rows. Each reader keeps its own place, so none can slow another.</summary>
/// <remarks>Rows count from the run's origin. A row that was never written, or has been overwritten, reads as missing.</remarks>
public sealed class LiveTrack
{
    private const int KeptFrames = 16_384;
    private const int LeastRows = 256;
    private const int MaxValues = 1 << 21;

    // Beyond this, and the time that a row takes, the newest values are no longer shown as the present ones.
    private const int StaleFrames = 600;

    private readonly Lock _gate = new();
    private readonly float[] _values;
    private readonly FrameQuality[] _quality;
    private BlockConditions _conditions = new(0, 0, 0, []);
    private long _endRow;

    internal LiveTrack(Track track)
    {
        Track = track;
        var rows = Math.Max(LeastRows, KeptFrames * track.RateHz / Track.FrameRateHz);
        _quality = new FrameQuality[(int)Math.Min(rows, MaxValues / track.Width)];
        _values = new float[_quality.Length * track.Width];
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

    /// <summary>Whether the newest row is too old to stand for this moment of the run.</summary>
    public bool IsStaleAt(long nowFrame) => nowFrame - ((EndRow + 2) * Track.FrameRateHz / Track.RateHz) > StaleFrames;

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
}
