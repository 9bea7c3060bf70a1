using BioZ.Exchange.Reports.Figures;
using PdfSharp.Drawing;

namespace BioZ.Exchange.Reports.Pdf;

/// <summary>Puts a drawing on a PDF page.</summary>
internal static class DrawingPdf
{
    public static XColor Colour(int rgb, double opacity = 1) =>
        XColor.FromArgb((int)(255 * opacity), rgb >> 16, (rgb >> 8) & 255, rgb & 255);

    public static XSolidBrush Brush(int rgb, double opacity = 1) => new(Colour(rgb, opacity));

    public static void Render(Drawing drawing, XGraphics page, PdfText text, double left, double top)
    {
        XPoint At(Point point) => new(left + point.X, top + point.Y);
        foreach (var shape in drawing.Shapes)
        {
            switch (shape)
            {
                case Stroke { Points.Length: > 1 } line:
                    var pen = new XPen(Colour(line.Rgb), line.Width) { LineJoin = XLineJoin.Round };
                    pen.DashStyle = line.IsDashed ? XDashStyle.Dash : XDashStyle.Solid;
                    page.DrawLines(pen, [.. line.Points.Select(At)]);
                    break;
                case Area { Points.Length: > 2 } area:
                    page.DrawPolygon(Brush(area.Rgb, area.Opacity), [.. area.Points.Select(At)], XFillMode.Winding);
                    break;
                case Dot dot:
                    var reach = new XVector(dot.Radius, dot.Radius);
                    page.DrawEllipse(Brush(dot.Rgb), new XRect(At(dot.Centre) - reach, At(dot.Centre) + reach));
                    break;
                case Label label:
                    var (upright, at) = (page.Save(), At(label.At));
                    page.RotateAtTransform(label.ReadsUpward ? -90 : 0, at);
                    text.Draw(page, label.Text, new TextStyle(Drawing.FontSize, label.Rgb), at.X, at.Y, label.Anchor);
                    page.Restore(upright);
                    break;
            }
        }
    }
}
