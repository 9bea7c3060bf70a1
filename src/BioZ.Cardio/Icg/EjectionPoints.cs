using BioZ.Cardio.Streaming;

namespace BioZ.Cardio.Icg;

/// <summary>Finds B, C and X on one beat of dZ/dt, or on an average of beats.</summary>
internal static class EjectionPoints
{
    /// <summary>How long after the R wave the last point can lie.</summary>
    public const double ReachS = 0.55;

    private const double LongestUpstrokeS = 0.15;

    public static IcgBeat Find(Waveform dzdt, double qS, double rS, double intervalS)
    {
        var beat = new IcgBeat(qS, rS, null, null, null, null);
        var latestCS = rS + Math.Min(0.3, 0.6 * intervalS);
        var peaks = dzdt.Peaks(dzdt.IndexAt(rS + 0.06), dzdt.IndexAt(latestCS)).ToList();
        if (peaks.Count == 0 || dzdt.EndS < latestCS)
        {
            return beat;
        }

        // Of a twin peak, the first is C.
        var (foot, top) = (dzdt[dzdt.Lowest(dzdt.IndexAt(rS), dzdt.IndexAt(latestCS))], peaks.Max(peak => dzdt[peak]));
        var c = peaks.Find(peak => dzdt[peak] >= double.Lerp(foot, top, 0.85));

        // Systole shortens with about the root of the beat's length.
        var latestXS = rS + Math.Min(Math.Min(ReachS, 0.02 + (0.5 * Math.Sqrt(intervalS))), 0.85 * intervalS);
        var troughs = dzdt.Scaled(-1).Peaks(c + dzdt.Samples(0.07), dzdt.IndexAt(latestXS)).ToList();
        return beat with
        {
            BS = Opening(dzdt, dzdt.IndexAt(rS), c),
            CS = dzdt.ExtremeTime(c),
            XS = troughs.Count > 0 && dzdt.EndS >= latestXS ? dzdt.ExtremeTime(troughs.MinBy(trough => dzdt[trough])) : null,
            PeakDzdt = dzdt[c],
        };
    }

    /// <summary>Walks back from the steepest rise to where it began: a notch, a shoulder, or level ground.</summary>
    private static double? Opening(Waveform dzdt, int r, int c)
    {
        var slope = dzdt.Derivative();
        var steepest = slope.Highest(Math.Max(r, c - dzdt.Samples(LongestUpstrokeS)), c);

        // A later rise of some size is the ejection proper, after a steep pre-ejection wave.
        var nearTop = double.Lerp(dzdt[dzdt.Lowest(r, c)], dzdt[c], 0.8);
        var rise = slope.Peaks(steepest, c).LastOrDefault(
            peak => slope[peak] > 0.6 * slope[steepest] && dzdt[peak] < nearTop, steepest);
        var level = 0.05 * slope[rise];
        for (var index = rise - 1; index > r && level > 0; index--)
        {
            if (slope[index] <= level)
            {
                return slope.TimeAt(index + ((level - slope[index]) / (slope[index + 1] - slope[index])));
            }

            if (slope[index] <= slope[index - 1] && slope[index] < 0.6 * slope[rise])
            {
                return slope.ExtremeTime(index);
            }
        }

        return null;
    }
}
