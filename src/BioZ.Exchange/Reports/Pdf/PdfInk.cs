using PdfSharp.Drawing;

namespace BioZ.Exchange.Reports.Pdf;

/// <summary>Colours given as 0xRRGGBB, for PDFsharp.</summary>
internal static class PdfInk
{
    public static XColor Colour(int rgb, double opacity = 1) =>
        XColor.FromArgb((int)(255 * opacity), rgb >> 16, (rgb >> 8) & 255, rgb & 255);

    public static XSolidBrush Brush(int rgb, double opacity = 1) => new(Colour(rgb, opacity));
}
