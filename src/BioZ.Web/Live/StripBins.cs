using BioZ.Acquisition.Live;
using BioZ.Analysis.Figures;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Live;

/// <summary>One line of the time plot.</summary>
/// <param name="Colour">A variable of the theme.</param>
/// <param name="Title">Its site's.</param>
public sealed record Strip(string Title, string Name, string Axis, string Colour, LiveTrack Live, RowValue Value);

/// <summary>Thins one strip for one viewer: each bin keeps its least and greatest value, so no spike is hidden.</summary>
internal sealed class StripBins(Strip strip, int binMs)
{
    public const int BinsShown = 250;

    private const int ChunkRows = 64;
    private const double Rounding = 1e-6;

    /// <summary>Stamped rows further apart than so many of their usual intervals have a gap between them.</summary>
    private const int GapIntervals = 3;

    // A bin's states, as the script knows them.
    private const int Sound = 0;
    private const int Flagged = 1;
    private const int HasGap = 2;

    private readonly double _binS = binMs / 1000.0;
    private readonly LiveReader _reader = new([strip.Live], [], [], zeroMs: 0);
    private readonly FrameQuality[] _quality = new FrameQuality[ChunkRows];
    private readonly float[] _values = new float[ChunkRows * strip.Live.Track.Width];
    private long _nextRow;
    private double _sentToS;
    private long _binIndex = -1;
    private PlotBin _bin;
    private FrameQuality _seen;

    /// <summary>Appends the bins that have changed: the first one's place, their count, then three numbers each.</summary>
    /// <remarks>The newest goes out unfinished, so that no value waits for its bin to fill.</remarks>
    /// <param name="headBin">The place is given relative to this.</param>
    public void AppendNewBins(List<float> message, long headBin)
    {
        var endRow = strip.Live.EndRow;
        var endS = strip.Live.TimeS(endRow);
        var endBin = (long)Math.Ceiling((endS / _binS) - Rounding);
        var firstBin = endRow > _nextRow ? Math.Clamp((long)((_sentToS / _binS) + Rounding), endBin - BinsShown, endBin) : endBin;
        message.AddRange(firstBin - headBin, endBin - firstBin);
        for (var index = firstBin; index < endBin; index++)
        {
            var (fromRow, toRow) = strip.Live.Track.Axis == TrackAxis.Stamped ? StampedRowsOf(index) : RegularRowsOf(index);
            toRow = Math.Min(toRow, endRow);
            (fromRow, _bin, _seen) = _binIndex == index ? (_nextRow, _bin, _seen) : (fromRow, default, FrameQuality.None);
            _binIndex = index;
            for (; fromRow < toRow; fromRow += ChunkRows)
            {
                Add(fromRow, (int)Math.Min(ChunkRows, toRow - fromRow));
            }

            var (first, second) = _bin.Extremes;
            message.AddRange((float)first.Y, (float)second.Y, StateOf(_seen));
        }

        (_nextRow, _sentToS) = (endRow, endRow > 0 ? endS : 0);
    }

    private static int StateOf(FrameQuality seen) => (seen & FrameQuality.Unusable & ~FrameQuality.Missing) != 0
        ? Flagged
        : seen.HasFlag(FrameQuality.Missing) ? HasGap : Sound;

    /// <summary>A row that is longer than a bin, such as a sweep, fills every bin that it covers.</summary>
    private (long From, long To) RegularRowsOf(long bin)
    {
        long RowAt(long edge) => (long)Math.Floor((((edge * _binS) - strip.Live.OffsetS) * strip.Live.Track.RateHz) + Rounding);
        return (RowAt(bin), Math.Max(RowAt(bin) + 1, RowAt(bin + 1)));
    }

    /// <summary>A bin between two rows shows the earlier, or in a gap a row that the track never had.</summary>
    private (long From, long To) StampedRowsOf(long bin)
    {
        var (live, track) = (strip.Live, _reader.Tracks[0]);
        var (from, to) = (_reader.RowFrom(track, bin * _binS), _reader.RowFrom(track, (bin + 1) * _binS));
        return from < to ? (from, to)
            : live.TimeS(from) - live.TimeS(from - 1) <= GapIntervals / track.RateHz ? (from - 1, from)
            : (-1, 0);
    }

    private void Add(long firstRow, int rows)
    {
        var width = strip.Live.Track.Width;
        strip.Live.Read(firstRow, _values.AsSpan(0, rows * width), _quality.AsSpan(0, rows));
        for (var row = 0; row < rows; row++)
        {
            _seen |= _quality[row];
            var value = _quality[row] == FrameQuality.Missing
                ? double.NaN
                : strip.Value(firstRow + row, _values.AsSpan(row * width, width));
            _bin.Add(firstRow + row, value);
        }
    }
}
