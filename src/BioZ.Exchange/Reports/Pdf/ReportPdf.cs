using BioZ.Exchange.Reports.Figures;
using PdfSharp.Fonts;
using PdfSharp.Pdf;

namespace BioZ.Exchange.Reports.Pdf;

/// <summary>Sets a report as a PDF, with its fonts embedded and its figures as vectors.</summary>
internal sealed class ReportPdf
{
    public static readonly TextStyle Body = new(9, Ink.Text);

    private const double Gap = 7;

    private static readonly TextStyle Small = new(7.5, Ink.Muted);

    // PDFsharp's font caches belong to the whole process.
    private static readonly Lock OneAtATime = new();

    private readonly PageFlow _flow;
    private int _figures;

    private ReportPdf(PageFlow flow) => _flow = flow;

    public static byte[] Render(Report report, ReportFonts fonts)
    {
        lock (OneAtATime)
        {
            GlobalFontSettings.FontResolver ??= new ReportFonts.Resolver();
            using var document = new PdfDocument { Language = "en" };
            (document.Info.Title, document.Info.Subject, document.Info.Creator) = (report.Title, report.Footer, "BioZ");
            document.Options.CompressContentStreams = true;
            using var text = new PdfText(fonts);
            new ReportPdf(new PageFlow(document, text)).Set(report);
            using var bytes = new MemoryStream();
            document.Save(bytes);
            return bytes.ToArray();
        }
    }

    private void Set(Report report)
    {
        _flow.Write(report.Title, new TextStyle(19, Ink.Text, IsBold: true));
        _flow.Write(report.Subtitle, Body with { Rgb = Ink.Muted });
        _flow.Y += Gap;
        foreach (var (index, part) in report.Parts.Index())
        {
            _flow.Need(RoomToBegin(report.Parts, index));
            Set(part);
            _flow.Y += part is Callout or Heading ? 3 : Gap;
        }

        if (_flow.Text.HasStandIns)
        {
            _flow.Write(
                "A number such as [U+4E2D] stands for a character that could not be set here. "
                + "The HTML report has the text as typed.",
                Small);
        }

        _flow.Finish(report.Footer);
    }

    /// <summary>A heading stays with what follows it, and so does a paragraph that introduces a section.</summary>
    private double RoomToBegin(IReadOnlyList<ReportPart> parts, int index) => parts.ElementAtOrDefault(index) switch
    {
        Heading heading => (heading.IsMinor ? 22 : 32) + RoomToBegin(parts, index + 1),
        Paragraph when parts.ElementAtOrDefault(index - 1) is Heading => 32 + RoomToBegin(parts, index + 1),
        FigureRow row => Placed(row).Max(each => each.Top + each.Figure.Height)
            + (_flow.Text.Wrap($"Figure 000. {row.Caption}", Small, PageFlow.Width).Count * Small.LineHeight),
        Table table => PdfTable.RoomToBegin(table),
        Facts => 80,
        _ => 2 * Body.LineHeight,
    };

    private static IEnumerable<(PrintedFigure Figure, double Left, double Top)> Placed(FigureRow row)
    {
        var (left, top, bottom) = (0.0, 0.0, 0.0);
        foreach (var figure in row.Figures)
        {
            (left, top) = left + figure.Width > PageFlow.Width ? (0, bottom) : (left, top);
            yield return (figure, left, top);
            (left, bottom) = (left + figure.Width, Math.Max(bottom, top + figure.Height));
        }
    }

    private void Set(ReportPart part)
    {
        switch (part)
        {
            case Heading { IsMinor: true } heading:
                _flow.Y += 3;
                _flow.Write(heading.Text, new TextStyle(10, Ink.Text, IsBold: true));
                break;
            case Heading heading:
                _flow.Y += 8;
                _flow.Write(heading.Text, new TextStyle(12.5, Ink.Accent, IsBold: true));
                _flow.Rule(Ink.Accent, 0.7);
                _flow.Y += 2;
                break;
            case Paragraph paragraph:
                _flow.Write(paragraph.Text, Body with { Size = 8.5 });
                break;
            case Callout callout:
                Set(callout);
                break;
            case Facts facts:
                PdfTable.Render(facts, _flow);
                break;
            case Table table:
                PdfTable.Render(table, _flow);
                break;
            case FigureRow row:
                var placed = Placed(row).ToList();
                var context = new PdfPageContext(_flow.Page, _flow.Text);
                placed.ForEach(each => OxyFigure.Render(each.Figure, context, PageFlow.Left + each.Left, _flow.Y + each.Top));
                _flow.Y += placed.Max(each => each.Top + each.Figure.Height);
                _flow.Write($"Figure {++_figures}. {row.Caption}", Small);
                break;
            default:
                throw new NotSupportedException($"A PDF cannot show a {part.GetType().Name}.");
        }
    }

    private void Set(Callout callout)
    {
        const double Padding = 3.5, TitleLeft = 8, TextLeft = 112;
        var (style, rgb) = (Body with { Size = 8.5 }, callout.IsWarning ? Ink.Warning : Ink.Accent);
        var lines = _flow.Text.Wrap(callout.Text, style, PageFlow.Width - TextLeft - Padding);
        var bold = new TextStyle(style.Size, rgb, IsBold: true);
        var title = _flow.Text.Wrap(callout.Title, bold, TextLeft - TitleLeft - Padding);
        var height = (Math.Max(title.Count, lines.Count) * style.LineHeight) + (2 * Padding);
        _flow.Need(height);
        var tint = callout.IsWarning ? PdfInk.Brush(Ink.Amber, 0.17) : PdfInk.Brush(Ink.Accent, 0.08);
        _flow.Page.DrawRectangle(tint, PageFlow.Left, _flow.Y, PageFlow.Width, height);
        _flow.Page.DrawRectangle(PdfInk.Brush(rgb), PageFlow.Left, _flow.Y, 2, height);
        var baseline = _flow.Y + Padding + style.Size;
        foreach (var (number, line) in title.Index())
        {
            _flow.Text.Draw(_flow.Page, line, bold, PageFlow.Left + TitleLeft, baseline + (number * style.LineHeight));
        }

        foreach (var (number, line) in lines.Index())
        {
            _flow.Text.Draw(_flow.Page, line, style, PageFlow.Left + TextLeft, baseline + (number * style.LineHeight));
        }

        _flow.Y += height;
    }
}
