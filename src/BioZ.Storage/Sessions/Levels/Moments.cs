using System.Runtime.InteropServices;

namespace BioZ.Storage.Sessions.Levels;

/// <summary>What plots and statistics need to know of one quantity over some rows. Stored as laid out here.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct Moments
{
    public static readonly Moments Empty = new()
    {
        Min = float.PositiveInfinity,
        Max = float.NegativeInfinity,
        UsableMin = float.PositiveInfinity,
        UsableMax = float.NegativeInfinity,
    };

    // Of all rows, so that a plot hides nothing.
    public float Min;
    public float Max;

    // Of the rows that describe the load.
    public float UsableMin;
    public float UsableMax;
    public long UsableCount;
    public double Mean;
    public double SquaredDeviations;

    public static Moments Of(ReadOnlySpan<float> values, ReadOnlySpan<FrameQuality> quality)
    {
        var moments = Empty;

        // Summed about the first value, or a pulse of 1e-4 of the impedance would drown in rounding.
        double origin = 0, sum = 0, squares = 0;
        for (var row = 0; row < values.Length; row++)
        {
            var value = values[row];
            if (!float.IsFinite(value))
            {
                continue;
            }

            (moments.Min, moments.Max) = (float.MinNative(moments.Min, value), float.MaxNative(moments.Max, value));
            if ((quality[row] & FrameQuality.Unusable) == 0)
            {
                origin = moments.UsableCount++ == 0 ? value : origin;
                moments.UsableMin = float.MinNative(moments.UsableMin, value);
                moments.UsableMax = float.MaxNative(moments.UsableMax, value);
                sum += value - origin;
                squares += (value - origin) * (value - origin);
            }
        }

        var shift = sum / Math.Max(1, moments.UsableCount);
        (moments.Mean, moments.SquaredDeviations) = (origin + shift, Math.Max(0, squares - (sum * shift)));
        return moments;
    }

    /// <summary>The pairwise update of Chan, Golub and LeVeque.</summary>
    public void Add(in Moments other)
    {
        (Min, Max) = (float.MinNative(Min, other.Min), float.MaxNative(Max, other.Max));
        if (other.UsableCount > 0)
        {
            (UsableMin, UsableMax) = (float.MinNative(UsableMin, other.UsableMin), float.MaxNative(UsableMax, other.UsableMax));
            var (step, share) = (other.Mean - Mean, (double)other.UsableCount / (UsableCount + other.UsableCount));
            SquaredDeviations += other.SquaredDeviations + (step * step * UsableCount * share);
            Mean += step * share;
            UsableCount += other.UsableCount;
        }
    }
}
