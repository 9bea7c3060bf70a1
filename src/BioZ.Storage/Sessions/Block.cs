using BioZ.Impedance.Calibration;

namespace BioZ.Storage.Sessions;

/// <summary>The state of an input while it measured a block.</summary>
/// <param name="Corrections">One per tone, as applied, so that the raw readings can be recovered. Empty for baseband.</param>
public readonly record struct BlockConditions(double RangeV, double TemperatureC, int ClockOffsetNs, Correction[] Corrections);

/// <summary>Consecutive rows of one track, in a buffer that can be used again.</summary>
public sealed class Block(Track track, int capacityRows)
{
    private readonly float[] _values = new float[capacityRows * track.Width];
    private readonly FrameQuality[] _quality = new FrameQuality[capacityRows];
    private readonly double[] _stampsS = track.Axis == TrackAxis.Stamped ? new double[capacityRows] : [];

    public Track Track => track;
    public int CapacityRows => _quality.Length;
    public long FirstRow { get; set; }
    public int RowCount { get; set; }
    public long EndRow => FirstRow + RowCount;
    public BlockConditions Conditions { get; set; } = new(0, 0, 0, []);

    /// <summary>Row after row, <see cref="Track.Width"/> values each.</summary>
    public Span<float> Values => _values.AsSpan(0, RowCount * track.Width);

    public Span<FrameQuality> Quality => _quality.AsSpan(0, RowCount);

    /// <summary>The session time of each row of a stamped track. Empty for other tracks.</summary>
    public Span<double> StampsS => _stampsS.AsSpan(0, Math.Min(RowCount, _stampsS.Length));

    /// <summary>The session time of a row, whatever the track's axis.</summary>
    /// <param name="index">Counts from the block's first row.</param>
    public double TimeS(int index) => track.Axis == TrackAxis.Stamped ? StampsS[index] : track.GridTimeS(FirstRow + index);

    /// <summary>The session time at which it ends.</summary>
    internal double EndS =>
        track.Axis == TrackAxis.Stamped ? StampsS[^1] + TrackReading.LastStampLengthS : track.GridTimeS(EndRow);

    /// <summary>Adds one row to a stamped track's block.</summary>
    public void AppendStamped(double timeS, ReadOnlySpan<float> row, FrameQuality quality)
    {
        Append(row, quality);
        StampsS[^1] = timeS;
    }

    public void Append(ReadOnlySpan<float> rows, FrameQuality quality)
    {
        var start = RowCount;
        RowCount += rows.Length / track.Width;
        rows.CopyTo(Values[(start * track.Width)..]);
        Quality[start..].Fill(quality);
    }

    /// <summary>The same rows in a buffer of their own, for a track of the same width.</summary>
    internal Block CopyFor(Track other)
    {
        var copy = new Block(other, RowCount) { FirstRow = FirstRow, RowCount = RowCount, Conditions = Conditions };
        Values.CopyTo(copy.Values);
        Quality.CopyTo(copy.Quality);
        StampsS.CopyTo(copy.StampsS);
        return copy;
    }

    /// <summary>Drops the rows outside a range that overlaps the block.</summary>
    internal Block Trim(long fromRow, long toRow)
    {
        RowCount = (int)(Math.Min(toRow, EndRow) - FirstRow);
        if (fromRow > FirstRow)
        {
            var dropped = (int)(fromRow - FirstRow);
            Values[(dropped * track.Width)..].CopyTo(Values);
            Quality[dropped..].CopyTo(Quality);
            StampsS[Math.Min(dropped, StampsS.Length)..].CopyTo(StampsS);
            (FirstRow, RowCount) = (fromRow, RowCount - dropped);
        }

        return this;
    }
}
