using BioZ.Cardio.Ecg;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.Variability;

/// <summary>
/// The variability of the normal intervals among the beats so far. No difference spans a gap or a rejected beat.
/// </summary>
/// <param name="MeanIntervalMs">With its standard error.</param>
/// <param name="SdnnMs">With its standard error, were the intervals independent.</param>
/// <param name="RmssdMs">With its standard error, were the differences independent.</param>
/// <param name="Pnn50Percent">
/// The number of successive differences over 50 ms, divided by the number of normal intervals, as the 1996 Task Force defines it.
/// </param>
/// <param name="Sd1Ms">The Poincaré plot's spread across its diagonal.</param>
/// <param name="Sd2Ms">Its spread along the diagonal.</param>
/// <param name="Quality">The share of the intervals that are normal.</param>
public sealed record HeartRateVariability(
    double HeartRatePerMin, Estimate MeanIntervalMs, Estimate SdnnMs, Estimate RmssdMs, double Pnn50Percent, double Sd1Ms,
    double Sd2Ms, double Quality, Finding<VariabilitySpectrum> Spectrum, IReadOnlyList<BeatInterval> Tachogram,
    IReadOnlyList<IntervalPair> Poincare)
{
    private const int MinPairs = 3;

    public static Finding<HeartRateVariability> Of(IEnumerable<RWave> beats) => Of(beats.Select(Heartbeat.Of));

    /// <param name="beats">In order of time.</param>
    public static Finding<HeartRateVariability> Of(IEnumerable<Heartbeat> beats)
    {
        var tachogram = BeatInterval.Between(beats);
        IntervalPair[] pairs = [.. tachogram.Zip(tachogram.Skip(1))
            .Where(pair => pair is ({ IsNormal: true }, { IsNormal: true, FollowsGap: false }))
            .Select(pair => new IntervalPair(pair.First.IntervalMs, pair.Second.IntervalMs))];
        if (pairs.Length < MinPairs)
        {
            return new NoAnswer(
                $"Variability needs {MinPairs} pairs of successive normal intervals and has {pairs.Length}: record for longer.");
        }

        var normal = tachogram.FindAll(interval => interval.IsNormal);
        var (meanMs, sdnnMs) = normal.Select(interval => interval.IntervalMs).MeanStandardDeviation();
        var differences = Array.ConvertAll(pairs, pair => pair.NextMs - pair.FirstMs);
        var rmssdMs = differences.RootMeanSquare();
        return new HeartRateVariability(
            60_000 / meanMs,
            new Estimate(meanMs, sdnnMs / Math.Sqrt(normal.Count)),
            new Estimate(sdnnMs, sdnnMs / Math.Sqrt(2 * (normal.Count - 1))),
            new Estimate(rmssdMs, rmssdMs / Math.Sqrt(2 * pairs.Length)),
            100.0 * differences.Count(difference => Math.Round(Math.Abs(difference), 6) > 50) / normal.Count,
            differences.StandardDeviation() / Math.Sqrt(2),
            pairs.Select(pair => pair.NextMs + pair.FirstMs).StandardDeviation() / Math.Sqrt(2),
            (double)normal.Count / tachogram.Count,
            VariabilitySpectrum.Of(normal), tachogram, pairs);
    }
}
