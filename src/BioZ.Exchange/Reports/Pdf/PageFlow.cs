using BioZ.Exchange.Reports.Figures;
using PdfSharp;
using PdfSharp.Drawing;
using PdfSharp.Pdf;

namespace BioZ.Exchange.Reports.Pdf;

/// <summary>A place on A4 pages that moves down as things are set, and on to a new page when they do not fit.</summary>
internal sealed class PageFlow(PdfDocument document, PdfText text)
{
    public const double Left = 50;
    public const double Width = PrintedFigure.FullWidth;
    public const double Top = 50;
    public const double Bottom = 785;

    private readonly List<XGraphics> _pages = [];

    public XGraphics Page => _pages[^1];
    public PdfText Text => text;
    public double Y { get; set; } = double.PositiveInfinity;

    /// <summary>Starts a new page unless this much fits on this one, and says whether it did.</summary>
    public bool Need(double height)
    {
        if (Y + height <= Bottom || Y == Top)
        {
            return false;
        }

        var page = document.AddPage();
        page.Size = PageSize.A4;
        _pages.Add(XGraphics.FromPdfPage(page));
        Y = Top;
        return true;
    }

    public void Write(string paragraph, TextStyle style)
    {
        foreach (var line in text.Wrap(paragraph, style, Width))
        {
            Need(style.LineHeight);
            text.Draw(Page, line, style, Left, Y + style.Size);
            Y += style.LineHeight;
        }
    }

    public void Rule(int rgb, double thickness) =>
        Page.DrawLine(new XPen(PdfInk.Colour(rgb), thickness), Left, Y, Left + Width, Y);

    /// <summary>Numbers and closes the pages.</summary>
    public void Finish(string footer)
    {
        var style = new TextStyle(7, Ink.Muted);
        foreach (var (index, page) in _pages.Index())
        {
            foreach (var (number, line) in text.Wrap(footer, style, Width - 60).Take(3).Index())
            {
                text.Draw(page, line, style, Left, Bottom + 22 + (number * style.LineHeight));
            }

            text.Draw(page, $"Page {index + 1} of {_pages.Count}", style, Left + Width, Bottom + 22, anchor: 1);
            page.Dispose();
        }
    }
}
