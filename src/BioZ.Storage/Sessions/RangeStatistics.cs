using BioZ.Storage.Sessions.Levels;

namespace BioZ.Storage.Sessions;

/// <summary>
/// One quantity over a range, leaving out rows that are <see cref="FrameQuality.Unusable"/>. NaN where too few are left.
/// </summary>
/// <param name="StoredRows">Usable or not.</param>
/// <param name="StandardDeviation">Of the sample, with <c>n - 1</c>.</param>
/// <param name="Quality">Every flag that any stored row has.</param>
public readonly record struct RangeStatistics(
    long StoredRows, long UsableRows, double Mean, double StandardDeviation, double Min, double Max, FrameQuality Quality)
{
    internal static RangeStatistics From(Summary summary, int index) => summary.Moments[index] is { UsableCount: > 0 } moments
        ? new(summary.RowCount, moments.UsableCount, moments.Mean,
            moments.UsableCount > 1 ? Math.Sqrt(moments.SquaredDeviations / (moments.UsableCount - 1)) : double.NaN,
            moments.UsableMin, moments.UsableMax, summary.Quality)
        : new(summary.RowCount, 0, double.NaN, double.NaN, double.NaN, double.NaN, summary.Quality);
}
