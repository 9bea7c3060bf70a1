using BioZ.Acquisition.Vitals;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Vitals;

/// <summary>One signal, a step at a time. A row that is missing or unusable is NaN.</summary>
internal sealed class SignalBuffer(VitalSignal signal, long originS)
{
    private const double RoundingRows = 1e-6;

    private readonly long _originRow = OriginRowOf(signal, originS);

    // One longer than a step: at a rate that is no whole number, a step may bring the first row of the next.
    private float[] _samples = [float.NaN];
    private double _offsetSquares;
    private long _offsets;

    public VitalSignal Signal => signal;
    public long FirstRow { get; private set; } = OriginRowOf(signal, originS);
    public long EndRow { get; private set; } = OriginRowOf(signal, originS);

    /// <summary>The place of the step's first sample, counted from the origin.</summary>
    public long FirstIndex => FirstRow - _originRow;

    public Span<float> Samples => _samples.AsSpan(0, (int)(EndRow - FirstRow));

    /// <summary>All that is known against this step's rows.</summary>
    public FrameQuality Flags { get; private set; }

    /// <summary>From the origin; null before the first usable row.</summary>
    public double? LastUsableS { get; private set; }

    /// <summary>Of the module's own estimates of its clock's offset, while it shared the others' clock.</summary>
    public double MeanSquareOffsetNs2 => _offsetSquares / Math.Max(1, _offsets);

    /// <summary>Moves on to the rows up to that time, which are all missing until they are taken.</summary>
    public void Begin(double untilS)
    {
        var early = _samples[EndRow - FirstRow];
        var endRow = Math.Max(EndRow, (long)Math.Floor((untilS * signal.RateHz) + RoundingRows));
        (FirstRow, EndRow, Flags) = (EndRow, endRow, FrameQuality.None);
        _samples = _samples.Length <= EndRow - FirstRow ? new float[EndRow - FirstRow + 1] : _samples;
        Array.Fill(_samples, float.NaN);
        _samples[0] = early;
    }

    /// <summary>Takes those of a block's rows that lie in this step.</summary>
    public void Take(Block block)
    {
        var track = block.Track;
        var tone = track.Tones.Count == 0
            ? -1
            : track.Tones.Index().MinBy(each => Math.Abs(Math.Log(each.Item.FrequencyHz / VitalSignal.ToneHz))).Index;
        for (var row = Math.Max(FirstRow, block.FirstRow); row < Math.Min(EndRow + 1, block.EndRow); row++)
        {
            var quality = block.Quality[(int)(row - block.FirstRow)];
            Flags |= quality & ~FrameQuality.Missing;
            if ((quality & FrameQuality.Unusable) == 0)
            {
                var values = block.Values[((int)(row - block.FirstRow) * track.Width)..];
                _samples[row - FirstRow] = tone < 0
                    ? values[0] : TrackQuantity.Magnitude.Of(values[2 * tone], values[(2 * tone) + 1]);
                LastUsableS = (row - _originRow) / signal.RateHz;
            }
        }

        if (!Flags.HasFlag(FrameQuality.Unsynchronised))
        {
            (_offsetSquares, _offsets) = (_offsetSquares + Math.Pow(block.Conditions.ClockOffsetNs, 2), _offsets + 1);
        }
    }

    private static long OriginRowOf(VitalSignal signal, long originS) =>
        (long)Math.Ceiling((originS * signal.RateHz) - RoundingRows);
}
