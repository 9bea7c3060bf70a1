using System.Xml.Linq;
using BioZ.Exchange.Reports.Figures;
using OxyPlot;
using static System.FormattableString;

namespace BioZ.Exchange.Reports.Html;

/// <summary>Makes OxyPlot's SVG of a figure fit to stand inline in a page, among others.</summary>
internal static class FigureSvg
{
    public static string Render(PrintedFigure figure)
    {
        using var written = new MemoryStream();
        using (var context = new SvgRenderContext(written, figure.Width, figure.Height, false, new Ruler(), OxyColors.Undefined))
        {
            OxyFigure.Render(figure, context);
            context.Complete();
            context.Flush();
        }

        var svg = XElement.Load(new MemoryStream(written.ToArray()));
        ClipByViewports(svg);
        foreach (var text in svg.DescendantNodes().OfType<XText>())
        {
            text.Value = OxyText.Plain(text.Value);
        }

        // Snapping to pixels would make thin lines uneven, since the picture is scaled to the page.
        svg.Descendants().Attributes("shape-rendering").Remove();
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", OxyText.Plain(OxyText.Guarded(figure.Description)));
        svg.SetAttributeValue("viewBox", Invariant($"0 0 {figure.Width} {figure.Height}"));
        svg.SetAttributeValue("width", Invariant($"{Math.Floor(1e4 * figure.Width / PrintedFigure.FullWidth) / 100}%"));
        svg.SetAttributeValue("height", null);
        return svg.ToString(SaveOptions.DisableFormatting) + "\n";
    }

    /// <summary>
    /// OxyPlot numbers the clip paths of every picture from one, so in one page they would all refer to the first picture's.
    /// A nested viewport clips without a reference.
    /// </summary>
    private static void ClipByViewports(XElement svg)
    {
        var space = svg.Name.Namespace;
        string[] names = ["x", "y", "width", "height"];
        var boxes = svg.Descendants(space + "clipPath").ToDictionary(
            clip => $"url(#{clip.Attribute("id")!.Value})",
            clip => Array.ConvertAll(names, name => clip.Elements().Single().Attribute(name)!.Value));
        svg.Descendants(space + "defs").Remove();
        foreach (var reference in svg.Descendants().Attributes("clip-path").ToList())
        {
            var (group, box) = (reference.Parent!, boxes[reference.Value]);
            group.Name = space + "svg";
            group.ReplaceAttributes(
                names.Zip(box, (name, value) => new XAttribute(name, value)), new XAttribute("viewBox", string.Join(' ', box)));
        }
    }

    /// <summary>Measures text by OxyPlot's table of Helvetica's widths, so that the server needs no font for HTML.</summary>
    private sealed class Ruler() : PdfRenderContext(1, 1, OxyColors.White)
    {
        // That context takes a font's size in pixels and answers in points.
        private const double PixelsPerPoint = 96.0 / 72;

        // The table ends with Latin-1, so a wide letter stands for each character beyond it.
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            base.MeasureText(
                string.Concat(OxyText.Plain(text ?? "").Select(letter => letter > 0xff ? 'H' : letter)), "Helvetica",
                fontSize * PixelsPerPoint, fontWeight);
    }
}
