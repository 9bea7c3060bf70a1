using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.PulseWaves;

/// <summary>One pulse's arrival at two sites.</summary>
/// <param name="IsKept">False for a delay more than three robust standard deviations from the median.</param>
public readonly record struct ArrivalPair(double NearS, double FarS, bool IsKept);

/// <summary>The delay between two sites, from the arrivals of single pulses.</summary>
internal static class ArrivalDelay
{
    private const double LongestDelayS = 0.35;
    private const double MaxScatterS = 0.03;
    private const int MinPairs = 3;

    public static Finding<PulseDelay> Between(PulseArrivals near, PulseArrivals far, double sinceS)
    {
        var (pairs, pulses) = (new List<ArrivalPair>(), near.TimesS.FindAll(timeS => timeS >= sinceS));
        foreach (var nearS in far.TimesS.Count > 0 ? pulses : [])
        {
            // A real delay is positive, so of two about as close the later one is meant.
            var wantedS = nearS + 0.1;
            var after = far.TimesS.BinarySearch(wantedS) is var found && found < 0 ? ~found : found;
            var farS = far.TimesS[Math.Max(0, after - 1)..Math.Min(far.TimesS.Count, after + 1)]
                .MinBy(timeS => Math.Abs(timeS - wantedS));
            if (Math.Abs(farS - nearS) < LongestDelayS)
            {
                pairs.Add(new ArrivalPair(nearS, farS, IsKept: true));
            }
        }

        var delaysS = pairs.ConvertAll(pair => pair.FarS - pair.NearS);
        if (pairs.Count < MinPairs || Robust.Sigma(delaysS) is var scatterS && scatterS > MaxScatterS)
        {
            return new NoAnswer(
                $"The two sites do not show the same pulses ({pulses.Count} at the first, {pairs.Count} paired): "
                + "check both sensors.");
        }

        var medianS = delaysS.Median();
        pairs = pairs.ConvertAll(
            pair => pair with { IsKept = Math.Abs(pair.FarS - pair.NearS - medianS) <= Math.Max(3 * scatterS, 2e-4) });
        double[] keptS = [.. pairs.Where(pair => pair.IsKept).Select(pair => pair.FarS - pair.NearS)];
        return new PulseDelay(
            new Estimate(keptS.Mean(), keptS.StandardDeviation() / Math.Sqrt(keptS.Length)), (double)keptS.Length / pulses.Count,
            pairs, []);
    }
}
