namespace BioZ.Storage.Sessions.Levels;

/// <summary>A stretch of a track in brief: which rows it has, their flags, and the moments of some of its series.</summary>
/// <remarks>Series <c>4 * tone + quantity</c> is that quantity of that tone. A baseband track has one for each column.</remarks>
internal sealed class Summary
{
    public const int LevelCount = 7;
    private const int FinestRows = 256;
    private const int QuantityCount = 4;

    private readonly int[] _series;

    public Summary(int[] series)
    {
        (_series, Moments) = (series, new Moments[series.Length]);
        Clear();
    }

    public long FirstRow { get; private set; }
    public long EndRow { get; private set; }
    public long RowCount { get; private set; }
    public FrameQuality Quality { get; private set; }
    public Moments[] Moments { get; }

    /// <summary>The rows in one bin of a level. Each level is eight times coarser than the one below.</summary>
    public static long BinRows(int level) => (long)FinestRows << (3 * level);

    public static int SeriesCount(Track track) =>
        track.Kind == TrackKind.Baseband ? track.Width : QuantityCount * track.Tones.Count;

    public static int[] AllSeries(Track track) => [.. Enumerable.Range(0, SeriesCount(track))];

    public static int SeriesOf(Track track, int tone, TrackQuantity quantity) =>
        track.Kind == TrackKind.Baseband ? Math.Min(tone, track.Width - 1) : (QuantityCount * tone) + (int)quantity;

    public void Clear()
    {
        (RowCount, Quality) = (0, FrameQuality.None);
        Moments.AsSpan().Fill(Levels.Moments.Empty);
    }

    /// <summary>Adds later rows, given the moments of all the track's series.</summary>
    public void Add(long firstRow, long endRow, long rowCount, FrameQuality quality, ReadOnlySpan<Moments> all)
    {
        Extend(firstRow, endRow, rowCount, quality);
        for (var index = 0; index < _series.Length; index++)
        {
            Moments[index].Add(all[_series[index]]);
        }
    }

    /// <summary>Adds later rows from a block.</summary>
    public void Add(Block block, long fromRow, long toRow)
    {
        Span<float> scratch = stackalloc float[FinestRows];
        var width = block.Track.Width;
        for (var row = fromRow; row < toRow; row += FinestRows)
        {
            var (offset, count) = ((int)(row - block.FirstRow), (int)Math.Min(FinestRows, toRow - row));
            var quality = block.Quality.Slice(offset, count);
            var rows = block.Values.Slice(offset * width, count * width);
            var flags = FrameQuality.None;
            foreach (var each in quality)
            {
                flags |= each;
            }

            Extend(row, row + count, count, flags);
            for (var index = 0; index < _series.Length; index++)
            {
                var values = block.Track.Kind != TrackKind.Baseband ? Derive(rows, width, _series[index], scratch[..count])
                    : width == 1 ? rows
                    : Column(rows, width, _series[index], scratch[..count]);
                Moments[index].Add(Levels.Moments.Of(values, quality));
            }
        }
    }

    private static Span<float> Column(ReadOnlySpan<float> rows, int width, int column, Span<float> values)
    {
        for (var row = 0; row < values.Length; row++)
        {
            values[row] = rows[(row * width) + column];
        }

        return values;
    }

    private static Span<float> Derive(ReadOnlySpan<float> rows, int width, int series, Span<float> values)
    {
        var quantity = (TrackQuantity)(series % QuantityCount);
        for (int row = 0, at = 2 * (series / QuantityCount); row < values.Length; row++, at += width)
        {
            values[row] = quantity.Of(rows[at], rows[at + 1]);
        }

        return values;
    }

    private void Extend(long firstRow, long endRow, long rowCount, FrameQuality quality)
    {
        (FirstRow, EndRow) = (RowCount == 0 ? firstRow : FirstRow, endRow);
        RowCount += rowCount;
        Quality |= quality;
    }
}
