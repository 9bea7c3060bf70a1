using MathNet.Numerics.Statistics;

namespace BioZ.Cardio;

/// <summary>Statistics that a few wild values do not move.</summary>
internal static class Robust
{
    private const double SigmaPerMedianDeviation = 1.4826;

    /// <summary>The standard deviation that the median absolute deviation implies for normal data.</summary>
    public static double Sigma(IReadOnlyCollection<double> values)
    {
        var median = values.Median();
        return SigmaPerMedianDeviation * values.Select(value => Math.Abs(value - median)).Median();
    }

    public static double StandardError(IReadOnlyCollection<double> values) =>
        values.Count < 2 ? 0 : Sigma(values) / Math.Sqrt(values.Count);
}
