using BioZ.Exchange.Reports.Figures;

namespace BioZ.Exchange.Reports.Pdf;

/// <summary>Sets tables and lists of facts. They may run over pages, and so may one long cell.</summary>
internal static class PdfTable
{
    private const double Gutter = 9;
    private const double Padding = 1.8;
    private const double NameWidth = 85;

    /// <summary>A row or a table up to this tall is not split.</summary>
    private const double KeptTogether = 160;

    private static readonly TextStyle Title = new(7.5, Ink.Muted, IsBold: true);
    private static readonly TextStyle Cell = new(8, Ink.Text);

    public static double RoomToBegin(Table table) =>
        Math.Min(KeptTogether, (table.Rows.Count + 1) * (Cell.LineHeight + (2 * Padding)));

    public static void Render(Facts facts, PageFlow flow)
    {
        TextStyle[] styles = [ReportPdf.Body with { Rgb = Ink.Muted }, ReportPdf.Body];
        foreach (var row in facts.Rows)
        {
            Row(flow, row, [NameWidth, PageFlow.Width - NameWidth - Gutter], column => styles[column], int.MaxValue, () => { });
        }
    }

    public static void Render(Table table, PageFlow flow)
    {
        var widths = Widths(table, flow.Text);
        void Titles()
        {
            Row(flow, table.Titles, widths, _ => Title, table.TextColumns, () => { });
            flow.Rule(Ink.Line, 0.6);
        }

        Titles();
        foreach (var row in table.Rows)
        {
            Row(flow, row, widths, _ => Cell, table.TextColumns, Titles);
            flow.Rule(Ink.Grid, 0.5);
        }
    }

    private static void Row(
        PageFlow flow, string[] cells, double[] widths, Func<int, TextStyle> style, int textColumns, Action onNewPage)
    {
        var wrapped = cells.Select((cell, column) => flow.Text.Wrap(cell, style(column), widths[column])).ToList();
        var (lines, lineHeight) = (wrapped.Max(cell => cell.Count), style(0).LineHeight);
        for (var line = 0; line < lines; line++)
        {
            if (flow.Need(line == 0 ? Math.Min(KeptTogether, (lines * lineHeight) + (2 * Padding)) : lineHeight))
            {
                onNewPage();
            }

            flow.Y += line == 0 ? Padding : 0;
            var x = PageFlow.Left;
            for (var column = 0; column < cells.Length; x += widths[column++] + Gutter)
            {
                var anchor = column < textColumns ? 0 : 1;
                flow.Text.Draw(
                    flow.Page, wrapped[column].ElementAtOrDefault(line) ?? "", style(column), x + (anchor * widths[column]),
                    flow.Y + style(column).Size, anchor);
            }

            flow.Y += lineHeight;
        }

        flow.Y += Padding;
    }

    /// <summary>Narrow columns get what they need, wide ones share the rest, and anything left over is spread.</summary>
    private static double[] Widths(Table table, PdfText text)
    {
        double[] widths = [.. table.Titles.Select((title, column) =>
            table.Rows.Select(row => text.Width(row[column], Cell)).Append(text.Width(title, Title)).Max())];
        var room = PageFlow.Width - (Gutter * (widths.Length - 1));
        foreach (var (rank, column) in Enumerable.Range(0, widths.Length).OrderBy(column => widths[column]).ToList().Index())
        {
            widths[column] = Math.Min(widths[column], room / (widths.Length - rank));
            room -= widths[column];
        }

        return [.. widths.Select(width => width + (width / widths.Sum() * room))];
    }
}
