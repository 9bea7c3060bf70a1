using System.Net;
using BioZ.Exchange.Reports.Figures;
using static System.FormattableString;

namespace BioZ.Exchange.Reports.Html;

/// <summary>Writes a drawing as inline SVG.</summary>
internal static class DrawingSvg
{
    public static string Render(Drawing drawing) =>
        Invariant($"<svg role=\"img\" aria-label=\"{WebUtility.HtmlEncode(drawing.Description)}\" ")
        + Invariant($"width=\"{Math.Floor(1e4 * drawing.Width / Drawing.FullWidth) / 100}%\" ")
        + Invariant($"viewBox=\"0 0 {drawing.Width} {drawing.Height}\" font-size=\"{Drawing.FontSize}\" ")
        + $"stroke-linejoin=\"round\">{string.Concat(drawing.Shapes.Select(Render))}</svg>\n";

    private static string Render(Shape shape) => shape switch
    {
        Stroke line => Invariant($"<polyline points=\"{Points(line.Points)}\" fill=\"none\" stroke=\"#{line.Rgb:x6}\" ")
            + Invariant($"stroke-width=\"{line.Width}\"{(line.IsDashed ? " stroke-dasharray=\"2 1.5\"" : "")}/>"),
        Area area => Invariant($"<polygon points=\"{Points(area.Points)}\" fill=\"#{area.Rgb:x6}\" opacity=\"{area.Opacity}\"/>"),
        Dot dot =>
            Invariant($"<circle cx=\"{dot.Centre.X:0.#}\" cy=\"{dot.Centre.Y:0.#}\" r=\"{dot.Radius}\" fill=\"#{dot.Rgb:x6}\"/>"),
        Label label => $"<text transform=\"translate({Points([label.At])}){(label.ReadsUpward ? " rotate(-90)" : "")}\" "
            + $"text-anchor=\"{label.Anchor switch { 0 => "start", 1 => "end", _ => "middle" }}\" fill=\"#{label.Rgb:x6}\">"
            + $"{WebUtility.HtmlEncode(label.Text)}</text>",
        _ => throw new NotSupportedException($"SVG cannot show a {shape.GetType().Name}."),
    };

    private static string Points(Point[] points) =>
        string.Join(' ', points.Select(point => Invariant($"{point.X:0.#},{point.Y:0.#}")));
}
