using System.Globalization;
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
        using (var context = new SvgRenderContext(
            written, figure.Width, figure.Height, false, new PdfRenderContext(1, 1, OxyColors.White), OxyColors.Undefined))
        {
            OxyFigure.Render(figure, context);
            context.Complete();
            context.Flush();
        }

        var svg = XElement.Load(new MemoryStream(written.ToArray()));
        foreach (var clip in svg.Descendants(svg.Name.Namespace + "clipPath").ToList())
        {
            ClipByViewport(clip);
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

    /// <summary>
    /// OxyPlot numbers the clip paths of every picture from one, so in one page they would all refer to the first picture's.
    /// A nested viewport clips without a reference.
    /// </summary>
    private static void ClipByViewport(XElement clip)
    {
        var group = clip.Ancestors().First(each => each.Attribute("clip-path") is not null);
        string[] names = ["x", "y", "width", "height"];
        var box = Array.ConvertAll(names, name => clip.Elements().Single().Attribute(name)!.Value);
        clip.AncestorsAndSelf().First(each => each.Parent == group).Remove();
        group.RemoveAttributes();

        // What is not clipped at all has an infinite box.
        if (box.All(each => double.TryParse(each, CultureInfo.InvariantCulture, out var number) && float.IsFinite((float)number)))
        {
            group.Name = group.Name.Namespace + "svg";
            group.Add(names.Zip(box, (name, value) => new XAttribute(name, value)), new XAttribute("viewBox", string.Join(' ', box)));
        }
    }
}
