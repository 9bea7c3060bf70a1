using MathNet.Numerics.Statistics;

namespace BioZ.Cardio;

/// <summary>Statistics that a few wild values do not move.</summary>
internal static class Robust
{
    private const double SigmaPerMedianDeviation = 1.4826;

    /// <summary>The standard deviation that the median absolute deviation implies for normal data.</summary>
    public static double Sigma(IReadOnlyCollection<double> values) => SigmaAbout(values.Median(), values);

    /// <summary>The same for values whose centre is known.</summary>
    public static double SigmaAbout(double centre, IEnumerable<double> values) =>
        SigmaPerMedianDeviation * values.Select(value => Math.Abs(value - centre)).Median();

    public static double StandardError(IReadOnlyCollection<double> values) =>
        values.Count < 2 ? 0 : Sigma(values) / Math.Sqrt(values.Count);
}
