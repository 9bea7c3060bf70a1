using BioZ.Formats.Tables;

namespace BioZ.Formats.Signals;

/// <summary>Finds the names and units of a signal table's columns.</summary>
internal static class TableHeadings
{
    /// <summary>
    /// Where the row over the numbers names no time, the headings may stand higher, over remarks or unusual units.
    /// </summary>
    public static TableHead Read(TableReader table)
    {
        var head = table.ReadHead();
        if (NamesTime(head.Headings) || head.Titles.Count == 0 || !table.Read())
        {
            return head;
        }

        var (firstData, headings) = (table.Line, (string[]?)null);
        for (table.Rewind(); table.Read() && table.Line < firstData;)
        {
            if (headings is not null && table.HasNumber())
            {
                throw table.Problem("the row holds both numbers and other text; correct or remove it.");
            }

            headings = table.CellCount > 1 && NamesTime(table.CopyCells()) ? table.CopyCells() : headings;
        }

        table.Rewind();
        table.ReadHead();
        return headings is null ? head : new TableHead(headings, head.Headings, []);

        static bool NamesTime(IEnumerable<string> cells) =>
            cells.Any(cell => ColumnTitle.Parse(cell).SecondsPerUnit() is not null);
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
}
