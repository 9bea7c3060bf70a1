namespace BioZ.Exchange.Reports.Sections;

/// <summary>A table of things that happened, of which a long session can have too many to print.</summary>
internal static class Listing
{
    public const int MaxRows = 500;

    /// <summary>Nothing if there are none.</summary>
    public static IEnumerable<ReportPart> Of<T>(
        string[] titles, IReadOnlyList<T> all, Func<T, string[]> cells, int maxRows = MaxRows)
    {
        if (all.Count > 0)
        {
            yield return new Table(titles, [.. all.Take(maxRows).Select(cells)]);
        }

        if (all.Count > maxRows)
        {
            yield return new Paragraph($"These are the first {maxRows} of {Words.Count(all.Count)}.");
        }
    }
}
