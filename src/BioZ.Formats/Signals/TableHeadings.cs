using BioZ.Formats.Tables;

namespace BioZ.Formats.Signals;

/// <summary>Finds the names and units of a signal table's columns.</summary>
internal static class TableHeadings
{
    /// <summary>Where the row over the numbers names no time, it may hold unusual units, under the headings.</summary>
    public static TableHead Read(TableReader table)
    {
        var head = table.ReadHead();
        if (NamesTime(head.Headings) || head.Titles.Count == 0 || head.Units.Count > 0)
        {
            return head;
        }

        table.Rewind();
        for (var row = 0; row < head.Titles.Count; row++)
        {
            table.Read();
        }

        var above = table.CopyCells();
        var isHeading = above.Length > 1 && NamesTime(above);
        if (isHeading && table.Read() && table.HasNumber())
        {
            throw table.Problem("the row holds both numbers and other text; correct or remove it.");
        }

        table.Rewind();
        table.ReadHead();
        return isHeading ? new TableHead(above, head.Headings, []) : head;
    }

    public static ColumnTitle[] Titles(TableHead head, int cells) =>
    [
        .. Enumerable.Range(0, Math.Max(head.Headings.Count, cells)).Select(column =>
        {
            var title = ColumnTitle.Parse(head.Headings.ElementAtOrDefault(column) ?? "");
            return title.Unit.Length > 0
                ? title
                : title with { Unit = head.Units.ElementAtOrDefault(column)?.Trim('\'', '[', ']', '(', ')') ?? "" };
        }),
    ];

    public static bool HasNumber(this TableReader table) =>
        Enumerable.Range(0, table.CellCount).Any(cell => table.TryNumber(cell, out _));

    // A bare "ms" or "seconds" may be a heading, but may as well be a unit.
    private static bool NamesTime(IEnumerable<string> cells) => cells.Any(cell =>
        ColumnTitle.Parse(cell).SecondsPerUnit() is not null && new ColumnTitle("time", cell).SecondsPerUnit() is null);
}
