using BioZ.Storage.Sessions.Levels;

namespace BioZ.Storage.Sessions;

/// <summary>
/// The extremes of the rows from <paramref name="FirstRow"/> up to <paramref name="EndRow"/>. They are NaN in a gap.
/// </summary>
/// <param name="Quality">Every flag that any of the rows has, and <see cref="FrameQuality.Missing"/> if any is absent.</param>
public readonly record struct EnvelopeBin(long FirstRow, long EndRow, float Min, float Max, FrameQuality Quality)
{
    public bool IsGap => float.IsNaN(Min);

    internal static List<EnvelopeBin> From(List<Summary> summaries, int index)
    {
        var bins = new List<EnvelopeBin>(summaries.Count);
        foreach (var summary in summaries)
        {
            if (bins.Count > 0 && bins[^1].EndRow < summary.FirstRow)
            {
                bins.Add(new(bins[^1].EndRow, summary.FirstRow, float.NaN, float.NaN, FrameQuality.Missing));
            }

            var moments = summary.Moments[index];
            var (min, max) = moments.Min <= moments.Max ? (moments.Min, moments.Max) : (float.NaN, float.NaN);
            var missing = summary.RowCount < summary.EndRow - summary.FirstRow ? FrameQuality.Missing : FrameQuality.None;
            bins.Add(new(summary.FirstRow, summary.EndRow, min, max, summary.Quality | missing));
        }

        return bins;
    }
}
