namespace BioZ.Formats.Tables;

/// <summary>The top left of a table, as text, from which a user can choose its columns.</summary>
/// <param name="Headings">One per column shown; empty strings if the table has none.</param>
public sealed record TablePreview(TableLayout Layout, IReadOnlyList<string> Headings, IReadOnlyList<IReadOnlyList<string>> Rows)
{
    public const int MaxColumns = 200;

    private const int RowsShown = 3;

    /// <summary>Null if it is no table. Leaves the stream open.</summary>
    public static TablePreview? Of(Stream stream, TableOptions options)
    {
        try
        {
            using var table = TableReader.Open(stream, options);
            var headings = table.ReadHead().Headings;
            var rows = new List<string[]>();
            while (rows.Count < RowsShown && table.Read())
            {
                rows.Add(table.CopyCells());
            }

            var width = Math.Min(rows.Select(row => row.Length).Append(headings.Count).Max(), MaxColumns);
            string[] Shown(IReadOnlyList<string> cells) =>
                [.. Enumerable.Range(0, width).Select(column => TableReader.Excerpt(cells.ElementAtOrDefault(column)))];
            return new TablePreview(table.Layout, Shown(headings), [.. rows.Select(Shown)]);
        }
        catch (Exception failure) when (failure is InvalidDataException or FormatException)
        {
            return null;
        }
    }
}
