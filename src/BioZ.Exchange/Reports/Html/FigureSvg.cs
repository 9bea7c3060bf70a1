using System.Xml.Linq;
using BioZ.Exchange.Reports.Figures;
using OxyPlot;
using static System.FormattableString;

namespace BioZ.Exchange.Reports.Html;

/// <summary>Makes OxyPlot's SVG of a figure fit to stand inline in a page, among others.</summary>
internal static class FigureSvg
{
    /// <param name="id">Unique in the page. OxyPlot numbers every picture's clip paths from one.</param>
    public static string Render(PrintedFigure figure, string id)
    {
        using var written = new MemoryStream();
        using (var context = new SvgRenderContext(
            written, figure.Width, figure.Height, false, new PdfRenderContext(1, 1, OxyColors.White), OxyColors.Undefined))
        {
            OxyFigure.Render(figure, context);
            context.Complete();
            context.Flush();
        }

        var svg = XElement.Load(new MemoryStream(written.ToArray()));
        foreach (var attribute in svg.Descendants().Attributes().Where(each => each.Name.LocalName is "id" or "clip-path"))
        {
            attribute.Value = attribute.Value.Replace("clipPath", $"{id}-clip", StringComparison.Ordinal);
        }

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
}
