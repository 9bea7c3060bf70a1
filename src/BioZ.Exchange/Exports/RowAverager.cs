using BioZ.Analysis;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>
/// Turns a track's stored rows into exported ones: as they are, or averaged over intervals, never across a gap.
/// </summary>
internal sealed class RowAverager(Track track, double rateHz, RowBatch batch, TransferPhases phases)
{
    // Keeps a row that starts an interval from being rounded into the one before.
    private const double RowNudge = 1e-4;

    private readonly double[] _sums = new double[track.Width];
    private readonly float[] _means = new float[track.Width];
    private long _slot;
    private long _firstRow;
    private double _sumOfTimesS;
    private int _frames;
    private FrameQuality _quality;

    public void Add(long row, double timeS, ReadOnlySpan<float> values, FrameQuality quality)
    {
        if (rateHz >= track.RateHz)
        {
            batch.Add(RowOf(row, row, 1, timeS, quality), values);
            return;
        }

        var slot = (long)((timeS + (RowNudge / track.RateHz)) * rateHz);
        if (slot != _slot || row != _firstRow + _frames)
        {
            Flush();
            (_slot, _firstRow) = (slot, row);
        }

        for (var column = 0; column < values.Length; column++)
        {
            _sums[column] += values[column];
        }

        (_frames, _sumOfTimesS, _quality) = (_frames + 1, _sumOfTimesS + timeS, _quality | quality);
    }

    public void Flush()
    {
        if (_frames == 0)
        {
            return;
        }

        for (var column = 0; column < _sums.Length; column++)
        {
            (_means[column], _sums[column]) = ((float)(_sums[column] / _frames), 0);
        }

        var timeS = track.Axis == TrackAxis.Stamped
            ? _sumOfTimesS / _frames
            : track.OffsetS + ((_firstRow + ((_frames - 1) / 2.0)) / track.RateHz);
        batch.Add(RowOf(_slot, _firstRow, _frames, timeS, _quality), _means);
        (_frames, _sumOfTimesS, _quality) = (0, 0, FrameQuality.None);
    }

    private Row RowOf(long slot, long firstRow, int frames, double timeS, FrameQuality quality)
    {
        var degrees = phases.Degrees(track, firstRow, firstRow + frames, quality);
        foreach (var each in degrees)
        {
            quality |= TransferPhases.FlagOf(each);
        }

        return new Row(slot, timeS, frames, quality) { PhaseUncertaintyDeg = degrees };
    }
}
