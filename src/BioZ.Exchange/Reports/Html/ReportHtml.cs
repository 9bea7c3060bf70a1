using System.Net;
using System.Text;

namespace BioZ.Exchange.Reports.Html;

/// <summary>Sets a report as one HTML file that loads and runs nothing.</summary>
internal static class ReportHtml
{
    private const string Style = """
        body { max-width: 800px; margin: 32px auto; padding: 0 16px; background: #fff; color: #17222a;
          font: 14px/1.45 system-ui, "Segoe UI", "Noto Sans", "Liberation Sans", sans-serif; font-variant-numeric: tabular-nums; }
        h1 { margin: 0; font-size: 28px; }
        h2 { margin: 28px 0 8px; border-bottom: 1px solid #0a6a8a; color: #0a6a8a; font-size: 19px; }
        h3 { margin: 20px 0 4px; font-size: 15px; }
        h2, h3 { break-after: avoid; }
        p, h3, td, dd { overflow-wrap: break-word; white-space: pre-wrap; }
        header p, figcaption, footer, dt, th { color: #53626d; }
        footer { margin-top: 28px; font-size: 12px; }
        .callout { margin: 4px 0; padding: 5px 10px; border-left: 3px solid #0a6a8a; background: #ecf4f7; }
        .warning { border-color: #8a5700; background: #fdf4e0; }
        dl { display: grid; grid-template-columns: 130px minmax(0, 1fr); gap: 3px 12px; margin: 8px 0; }
        dd { margin: 0; }
        table { width: 100%; margin: 10px 0; border-collapse: collapse; font-size: 13px; }
        th, td { padding: 3px 6px; border-bottom: 1px solid #e7ebee; text-align: left; vertical-align: top; }
        th { border-color: #85929c; }
        .number { text-align: right; }
        .short { white-space: pre; }
        .long { overflow-wrap: anywhere; }
        figure { display: flex; flex-wrap: wrap; margin: 10px 0; break-inside: avoid; }
        figcaption { width: 100%; font-size: 12px; }
        """;

    private const int ShortCell = 20;

    public static byte[] Render(Report report)
    {
        var figures = 0;
        var parts = report.Parts.Select(part => part switch
        {
            Heading heading => Tag(heading.IsMinor ? "h3" : "h2", heading.Text),
            Paragraph paragraph => Tag("p", paragraph.Text),
            Callout callout => $"<p class=\"callout{(callout.IsWarning ? " warning" : "")}\">"
                + $"{Tag("strong", $"{callout.Title}.")} {Text(callout.Text)}</p>",
            Facts facts => $"<dl>{string.Concat(facts.Rows.Select(fact => Tag("dt", fact[0]) + Tag("dd", fact[1])))}</dl>",
            Table table => $"<table><thead>{Row(table, "th", table.Titles)}</thead><tbody>\n"
                + $"{string.Join('\n', table.Rows.Select(row => Row(table, "td", row)))}</tbody></table>",
            FigureRow row => $"<figure>{string.Concat(row.Figures.Select(FigureSvg.Render))}"
                + $"{Tag("figcaption", $"Figure {++figures}. {row.Caption}")}</figure>",
            _ => throw new NotSupportedException($"HTML cannot show a {part.GetType().Name}."),
        });
        return Encoding.UTF8.GetBytes($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            {Tag("title", report.Footer)}
            <style>
            {Style}
            </style>
            </head>
            <body>
            <header>{Tag("h1", report.Title)}{Tag("p", report.Subtitle)}</header>
            <main>
            {string.Join('\n', parts)}
            </main>
            {Tag("footer", report.Footer)}
            </body>
            </html>

            """);
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Tag(string name, string text) => $"<{name}>{Text(text)}</{name}>";

    private static string Row(Table table, string tag, string[] cells) => "<tr>" + string.Concat(cells.Select((cell, column) =>
        $"<{tag} class=\"{(cell.Length <= ShortCell ? "short" : "long")}{(column < table.TextColumns ? "" : " number")}\">"
        + $"{Text(cell)}</{tag}>")) + "</tr>";
}
