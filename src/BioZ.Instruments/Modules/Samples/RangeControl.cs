using System.Numerics.Tensors;
using BioZ.Lxi.Modules;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>Picks an input's range from its signal: quickly at the start, at once on clipping, otherwise reluctantly.</summary>
/// <param name="rangesV">Ascending.</param>
internal sealed class RangeControl(double[] rangesV, double fullScaleCode)
{
    // The gap between these two is the hysteresis, and the room for a heart's change of tens of percent.
    private const double TargetFill = 0.6;
    private const double MaxFill = 0.92;
    private const int SearchFrames = 20;
    private const int ReviewFrames = 5000;
    private const int RetryFrames = 1000;

    // What is left after carrier compensation keeps room for a breath of about a percent.
    private const double MaxCompensationGain = 64;

    private double _leastPeakV;
    private int _requested = -1;
    private int _frames;
    private double _peakV;

    public bool IsSettled { get; private set; }

    public static double PeakCode(ReadOnlySpan<int> codes) =>
        Math.Max(TensorPrimitives.Max(codes), -(double)TensorPrimitives.Min(codes));

    /// <summary>The smallest range that a peak fills no more than it should, or else the largest.</summary>
    public static int Fitting(double[] rangesV, double peakV)
    {
        var range = 0;
        while (range < rangesV.Length - 1 && peakV > TargetFill * rangesV[range])
        {
            range++;
        }

        return range;
    }

    /// <summary>Searches afresh, for a signal that filled that range until its carrier was subtracted.</summary>
    public void FollowResidual(double carrierRangeV) =>
        (_leastPeakV, _frames, _peakV, IsSettled) = (0.99 * TargetFill * carrierRangeV / MaxCompensationGain, 0, 0, false);

    /// <summary>The range to change to, or null to stay.</summary>
    public double? Observe(in PacketHeader header, ReadOnlySpan<int> codes)
    {
        // A surge or a loose lead says nothing about the signal that will follow.
        if ((header.Status & (PacketStatus.Surge | PacketStatus.LeadOff | PacketStatus.Settling)) != 0)
        {
            return null;
        }

        var rangeV = header.VoltsPerCode * fullScaleCode;
        _frames += header.FrameCount;
        if (_requested >= 0)
        {
            if (IsRange(_requested, rangeV) || _frames > RetryFrames)
            {
                (_requested, _frames, _peakV) = (-1, 0, 0);
            }

            return null;
        }

        // One frame of each packet is enough: the module itself flags clipping in the others.
        var isClipped = (header.Status & PacketStatus.Clipped) != 0;
        var peakV = isClipped ? 2 * rangeV : PeakCode(codes[..header.SamplesPerFrame]) * header.VoltsPerCode;
        _peakV = Math.Max(_peakV, peakV);
        var isOverfull = peakV > MaxFill * rangeV;
        if (!isOverfull && _frames < (IsSettled ? ReviewFrames : SearchFrames))
        {
            return null;
        }

        var best = Fitting(rangesV, Math.Max(_peakV, _leastPeakV));
        (_frames, _peakV) = (0, 0);
        if (IsRange(best, rangeV) || (rangesV[best] > rangeV && !isOverfull))
        {
            IsSettled = true;
            return null;
        }

        _requested = best;
        return rangesV[best];
    }

    private bool IsRange(int range, double rangeV) => Math.Abs((rangesV[range] / rangeV) - 1) < 0.01;
}
