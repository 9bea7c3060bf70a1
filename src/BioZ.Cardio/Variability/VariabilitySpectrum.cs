using System.Numerics;

namespace BioZ.Cardio.Variability;

/// <summary>
/// The Lomb-Scargle spectrum of the normal intervals, averaged over parts of about five minutes. Nothing is interpolated.
/// </summary>
/// <param name="VeryLowMs2">0.0033 to 0.04 Hz; null for less than four and a half minutes.</param>
/// <param name="LowMs2">0.04 to 0.15 Hz; null for less than two minutes.</param>
/// <param name="HighMs2">0.15 to 0.4 Hz.</param>
public sealed record VariabilitySpectrum(
    double? VeryLowMs2, double? LowMs2, double HighMs2, IReadOnlyList<double> FrequencyHz, IReadOnlyList<double> DensityMs2PerHz)
{
    private const double PartS = 300;
    private const double ShortestS = 55;
    private const double StepHz = 0.001;
    private const int Steps = 500;

    public double? LowOverHigh => HighMs2 > 0 ? LowMs2 / HighMs2 : null;

    internal static Finding<VariabilitySpectrum> Of(List<BeatInterval> normal)
    {
        var spanS = normal[^1].TimeS - normal[0].TimeS;
        var count = Math.Max(1, Math.Round(spanS / PartS));
        var parts = normal.GroupBy(
            interval => Math.Min(count - 1, Math.Floor((interval.TimeS - normal[0].TimeS) / spanS * count)))
            .Select(part => (Intervals: part.ToArray(), CoveredS: part.Sum(interval => interval.IntervalMs) / 1000))
            .Where(part => part.CoveredS >= ShortestS).ToList();
        if (parts.Count == 0)
        {
            return new NoAnswer("A spectrum needs a minute of normal intervals within five minutes: record for longer.");
        }

        var (density, coveredS) = (new double[Steps], parts.Sum(part => part.CoveredS));
        parts.ForEach(part => Accumulate(part.Intervals, part.CoveredS / coveredS, density));
        double[] frequencyHz = [.. Enumerable.Range(0, Steps).Select(step => (step + 0.5) * StepHz)];
        var longestS = parts.Max(part => part.CoveredS);
        return new VariabilitySpectrum(
            longestS >= 270 ? Power(0.0033, 0.04) : null, longestS >= 115 ? Power(0.04, 0.15) : null, Power(0.15, 0.4),
            frequencyHz, density);

        double Power(double lowHz, double highHz) =>
            StepHz * density.Where((_, step) => frequencyHz[step] >= lowHz && frequencyHz[step] < highHz).Sum();
    }

    private static void Accumulate(BeatInterval[] intervals, double weight, double[] density)
    {
        var meanMs = intervals.Average(interval => interval.IntervalMs);
        var (sums, doubled) = (new Complex[Steps], new Complex[Steps]);
        foreach (var interval in intervals)
        {
            var angle = Math.Tau * StepHz * (interval.TimeS - intervals[0].TimeS);
            var (phasor, turn) = (Complex.FromPolarCoordinates(1, angle / 2), Complex.FromPolarCoordinates(1, angle));
            for (var step = 0; step < Steps; step++, phasor *= turn)
            {
                sums[step] += (interval.IntervalMs - meanMs) * phasor;
                doubled[step] += phasor * phasor;
            }
        }

        // Above half the heart rate the spectrum only mirrors itself.
        for (var step = 0; step < Math.Min(Steps, 500 / meanMs / StepHz); step++)
        {
            // Shifting the time origin makes sine and cosine orthogonal on these times.
            var shifted = sums[step] * Complex.FromPolarCoordinates(1, -doubled[step].Phase / 2);
            var (count, excess) = (intervals.Length, Math.Min(doubled[step].Magnitude, 0.99 * intervals.Length));
            var power =
                (shifted.Real * shifted.Real / (count + excess)) + (shifted.Imaginary * shifted.Imaginary / (count - excess));
            density[step] += weight * 2 * power * meanMs / 1000;
        }
    }
}
