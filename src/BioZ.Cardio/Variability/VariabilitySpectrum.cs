using System.Numerics;
using System.Numerics.Tensors;

namespace BioZ.Cardio.Variability;

/// <summary>
/// The Lomb-Scargle spectrum of the normal intervals, averaged over parts of about five minutes. Nothing is interpolated.
/// </summary>
/// <param name="VeryLowMs2">0.0033 to 0.04 Hz; null for less than four and a half minutes of normal intervals.</param>
/// <param name="LowMs2">0.04 to 0.15 Hz; null for less than two minutes.</param>
/// <param name="HighMs2">0.15 to 0.4 Hz.</param>
public sealed record VariabilitySpectrum(
    double? VeryLowMs2, double? LowMs2, double HighMs2, IReadOnlyList<double> FrequencyHz, IReadOnlyList<double> DensityMs2PerHz)
{
    private const double PartS = 300;
    private const double ShortestS = 55;
    private const double ShortestForLowS = 115;
    private const double ShortestForVeryLowS = 270;

    // A part loses the intervals that straddle its ends, and must still be long enough for the lowest band.
    private const double ShortestPartS = ShortestForVeryLowS + 10;
    private const double StepHz = 0.001;
    private const int Steps = 500;

    public double? LowOverHigh => HighMs2 > 0 ? LowMs2 / HighMs2 : null;

    internal static Finding<VariabilitySpectrum> Of(List<BeatInterval> normal)
    {
        var spanS = normal[^1].TimeS - normal[0].TimeS;
        var count = Math.Max(1, Math.Min(Math.Round(spanS / PartS), Math.Floor(spanS / ShortestPartS)));
        var parts = normal.GroupBy(
            interval => Math.Min(count - 1, Math.Floor((interval.TimeS - normal[0].TimeS) / spanS * count)))
            .Select(part => new Part([.. part])).Where(part => part.CoveredS >= ShortestS).ToList();
        if (parts.Count == 0)
        {
            return new NoAnswer("A spectrum needs a minute of normal intervals within five minutes: record for longer.");
        }

        double[] frequencyHz = [.. Enumerable.Range(0, Steps).Select(step => (step + 0.5) * StepHz)];
        return new VariabilitySpectrum(
            PowerIfCovered(0.0033, 0.04, ShortestForVeryLowS), PowerIfCovered(0.04, 0.15, ShortestForLowS),
            Power(0.15, 0.4, parts), frequencyHz, MeanDensity(parts));

        // A part that is too short for a band would only dilute its power.
        double? PowerIfCovered(double lowHz, double highHz, double neededS) =>
            parts.FindAll(part => part.SpanS >= neededS) is var longEnough && longEnough.Sum(part => part.CoveredS) >= neededS
                ? Power(lowHz, highHz, longEnough)
                : null;

        double Power(double lowHz, double highHz, List<Part> used) =>
            StepHz * MeanDensity(used).Where((_, step) => frequencyHz[step] >= lowHz && frequencyHz[step] < highHz).Sum();
    }

    private static double[] MeanDensity(List<Part> parts)
    {
        var (mean, coveredS) = (new double[Steps], parts.Sum(part => part.CoveredS));
        parts.ForEach(part => TensorPrimitives.MultiplyAdd(part.Density, part.CoveredS / coveredS, mean, mean));
        return mean;
    }

    private static double[] DensityOf(BeatInterval[] intervals)
    {
        var density = new double[Steps];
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
            density[step] = 2 * power * meanMs / 1000;
        }

        return density;
    }

    private sealed class Part(BeatInterval[] intervals)
    {
        /// <summary>The sum of its normal intervals.</summary>
        public double CoveredS { get; } = intervals.Sum(interval => interval.IntervalMs) / 1000;

        /// <summary>From its first beat to its last. This decides how slow a wave it can show.</summary>
        public double SpanS => intervals[^1].TimeS - intervals[0].TimeS + (intervals[0].IntervalMs / 1000);

        public double[] Density => field ??= DensityOf(intervals);
    }
}
