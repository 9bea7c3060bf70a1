using BioZ.Exchange.Reports.Figures;
using OxyPlot;
using PdfSharp.Drawing;

namespace BioZ.Exchange.Reports.Pdf;

/// <summary>Lets OxyPlot draw on a page of a report, as vectors and in the report's fonts.</summary>
/// <remarks>OxyPlot's own PDF writer makes whole files only, and its fonts have no Ω.</remarks>
internal sealed class PdfPageContext(XGraphics page, PdfText letters) : ClippingRenderContext
{
    // Of the font's size.
    private const double Ascent = 0.9, Descent = 0.2;

    private XGraphicsState? _unclipped;

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray,
        LineJoin lineJoin)
    {
        if (points.Count > 1 && Pen(stroke, thickness, dashArray) is { } pen)
        {
            page.DrawLines(pen, Points(points));
        }
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin)
    {
        var (pen, brush) = (Pen(stroke, thickness, dashArray), Brush(fill));
        if (points.Count > 2 && (pen is not null || brush is not null))
        {
            page.DrawPolygon(pen, brush, Points(points), XFillMode.Winding);
        }
    }

    public override void DrawEllipse(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        var (pen, brush) = (Pen(stroke, thickness, null), Brush(fill));
        if (pen is not null || brush is not null)
        {
            page.DrawEllipse(pen, brush, rect.Left, rect.Top, rect.Width, rect.Height);
        }
    }

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        // OxyPlot's alignments count from -1, for left and top, to 1.
        var (anchor, above) = (((int)halign + 1) / 2.0, ((int)valign + 1) / 2.0);
        var baseline = p.Y + (fontSize * (Ascent - (above * (Ascent + Descent))));
        var upright = page.Save();
        page.RotateAtTransform(rotate, new XPoint(p.X, p.Y));
        letters.Draw(page, OxyText.Plain(text), new TextStyle(fontSize, Rgb(fill)), p.X, baseline, anchor);
        page.Restore(upright);
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text)
            ? OxySize.Empty
            : new(letters.Width(OxyText.Plain(text), new TextStyle(fontSize, Ink.Text)), fontSize * (Ascent + Descent));

    protected override void SetClip(OxyRect clippingRectangle)
    {
        ResetClip();
        _unclipped = page.Save();
        page.IntersectClip(
            new XRect(clippingRectangle.Left, clippingRectangle.Top, clippingRectangle.Width, clippingRectangle.Height));
    }

    protected override void ResetClip()
    {
        if (_unclipped is not null)
        {
            page.Restore(_unclipped);
            _unclipped = null;
        }
    }

    private static int Rgb(OxyColor colour) => (int)(colour.ToUint() & 0xffffff);

    private static XPoint[] Points(IList<ScreenPoint> points) => [.. points.Select(point => new XPoint(point.X, point.Y))];

    private static XSolidBrush? Brush(OxyColor fill) => fill.IsVisible() ? PdfInk.Brush(Rgb(fill), fill.A / 255.0) : null;

    private static XPen? Pen(OxyColor stroke, double thickness, double[]? dashes)
    {
        if (!stroke.IsVisible() || thickness <= 0)
        {
            return null;
        }

        var pen = new XPen(PdfInk.Colour(Rgb(stroke), stroke.A / 255.0), thickness) { LineJoin = XLineJoin.Round };
        if (dashes is { Length: > 0 })
        {
            pen.DashPattern = dashes;
        }

        return pen;
    }
}
