using BioZ.Cardio.Ecg;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.Variability;

/// <summary>A beat from any source: an R wave, a heart sound, a label.</summary>
/// <param name="IsNormal">False for a beat that is known to be ectopic or doubtful.</param>
/// <param name="FollowsGap">Whether beats before it may have been missed.</param>
public readonly record struct Heartbeat(double TimeS, bool IsNormal = true, bool FollowsGap = false)
{
    public static Heartbeat Of(RWave beat) => new(beat.TimeS, beat.IsTypical, beat.FollowsGap);
}

/// <summary>One point of the tachogram.</summary>
/// <param name="TimeS">The beat that ends the interval.</param>
/// <param name="IsNormal">Whether it counts in the figures.</param>
/// <param name="FollowsGap">Whether it is cut off from the interval before it.</param>
public readonly record struct BeatInterval(double TimeS, double IntervalMs, bool IsNormal, bool FollowsGap)
{
    private const int Neighbours = 5;
    private const int StepNeighbours = 45;
    private const double LeastPrematurity = 0.05;

    /// <summary>
    /// An interval is normal if both of its beats are, neither is premature, and it is near the median of its neighbours.
    /// </summary>
    internal static List<BeatInterval> Between(IEnumerable<Heartbeat> beats)
    {
        var intervals = new List<BeatInterval>();
        var (last, isCutOff) = ((Heartbeat?)null, true);
        foreach (var beat in beats)
        {
            if (last is { } start && !beat.FollowsGap)
            {
                var ms = 1000 * (beat.TimeS - start.TimeS);
                intervals.Add(
                    new BeatInterval(beat.TimeS, ms, start.IsNormal && beat.IsNormal && ms is >= 200 and <= 3000, isCutOff));
            }

            (last, isCutOff) = (beat, last is null || beat.FollowsGap);
        }

        var departures = intervals.Select((_, index) => Departure(intervals, index)).ToArray();
        var endsEarly = departures.Select((departure, index) => departure < -1 || IsNotch(intervals, index)).ToArray();
        return [.. intervals.Select((interval, index) => interval with
        {
            // A premature beat spoils the interval after it too.
            IsNormal = interval.IsNormal && departures[index] <= 1 && !endsEarly[index]
                && (interval.FollowsGap || !endsEarly[index - 1]),
        })];
    }

    /// <summary>
    /// Whether the interval is shorter than the one before and the one after, by far more than this heart's usual step from beat
    /// to beat. In a steady rhythm that shows a beat which is only slightly early.
    /// </summary>
    private static bool IsNotch(List<BeatInterval> intervals, int index)
    {
        if (intervals[index].FollowsGap || index + 1 == intervals.Count || intervals[index + 1].FollowsGap)
        {
            return false;
        }

        var depthMs = Math.Min(intervals[index - 1].IntervalMs, intervals[index + 1].IntervalMs) - intervals[index].IntervalMs;
        if (depthMs <= LeastPrematurity * intervals[index].IntervalMs)
        {
            return false;
        }

        var near = Around(intervals, index, StepNeighbours);
        return depthMs > 3 * Robust.SigmaAbout(0, near.Zip(near.Skip(1), (first, next) => next - first));
    }

    private static double[] Around(List<BeatInterval> intervals, int index, int reach) =>
        [.. intervals[Math.Max(0, index - reach)..Math.Min(intervals.Count, index + reach + 1)].Select(each => each.IntervalMs)];

    /// <summary>
    /// As a share of what is allowed: 20 % of the median, and up to 35 % where breathing swings the rate that much.
    /// </summary>
    private static double Departure(List<BeatInterval> intervals, int index)
    {
        var near = Around(intervals, index, Neighbours);
        var median = near.Median();
        return (intervals[index].IntervalMs - median) / Math.Min(Math.Max(3 * Robust.Sigma(near), 0.2 * median), 0.35 * median);
    }
}

/// <summary>One point of the Poincaré plot: two normal intervals that share a beat.</summary>
public readonly record struct IntervalPair(double FirstMs, double NextMs);
