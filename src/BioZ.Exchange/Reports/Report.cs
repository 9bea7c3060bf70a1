using BioZ.Analysis.Figures;
using BioZ.Exchange.Reports.Figures;

namespace BioZ.Exchange.Reports;

/// <summary>A report before it is set as HTML or PDF. All its text is plain text.</summary>
/// <param name="Footer">On every page, so that a loose page still says what it is.</param>
internal sealed record Report(string Title, string Subtitle, string Footer, IReadOnlyList<ReportPart> Parts);

internal abstract record ReportPart;

internal sealed record Heading(string Text, bool IsMinor = false) : ReportPart;

internal sealed record Paragraph(string Text) : ReportPart;

/// <summary>Something that a reader must not miss.</summary>
internal sealed record Callout(string Title, string Text, bool IsWarning = true) : ReportPart;

/// <summary>Named values. One that is null or empty is left out.</summary>
internal sealed record Facts(params (string Name, string? Value)[] All) : ReportPart
{
    public IEnumerable<string[]> Rows =>
        All.Where(fact => !string.IsNullOrEmpty(fact.Value)).Select(fact => new[] { fact.Name, fact.Value! });
}

/// <param name="TextColumns">How many columns, from the left, hold text. The rest hold numbers.</param>
internal sealed record Table(string[] Titles, IReadOnlyList<string[]> Rows, int TextColumns = int.MaxValue) : ReportPart;

/// <summary>Figures under one caption, side by side in lines of <see cref="PrintedFigure.FullWidth"/>.</summary>
internal sealed record FigureRow(string Caption, params PrintedFigure[] Figures) : ReportPart
{
    private const int MostInARow = 3;

    /// <summary>A row for each wide figure, then rows of the others, captioned with their titles.</summary>
    public static IEnumerable<FigureRow> Of(IReadOnlyList<Figure> figures) =>
        figures.Where(figure => figure.IsWide).Chunk(1).Concat(figures.Where(figure => !figure.IsWide).Chunk(MostInARow))
            .Select(row => new FigureRow(
                $"{string.Join(". ", row.Select(figure => figure.Title))}.",
                [.. row.Select(figure =>
                    new PrintedFigure(figure, PrintedFigure.FullWidth / row.Length, 40 + (75 * figure.Panels.Count)))]));
}
