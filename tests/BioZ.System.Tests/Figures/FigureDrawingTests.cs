using System.Text.Json;
using System.Xml.Linq;
using BioZ.Analysis.Figures;
using BioZ.Exchange.Reports;
using BioZ.Exchange.Reports.Figures;
using BioZ.Exchange.Reports.Html;
using BioZ.Exchange.Reports.Pdf;
using BioZ.SystemTests.Exports;
using BioZ.Web.Plots;

namespace BioZ.SystemTests.Figures;

/// <summary>One figure with all that the model offers, and a user's text wherever text can go.</summary>
public sealed class FigureDrawingTests : ExportFolder
{
    private const string Typed = "<b>a_{1}^{2}</b> & %{x}";

    private static readonly Figure Everything = new(
        Typed, new FigureAxis($"X {Typed}", "s") { Range = (0, 10) },
        [
            new FigurePanel(
                new($"Y {Typed}"),
                new Series($"Line {Typed}", [(1, 2), (3, 4), (4, double.NaN), (5, 1), (6, double.NaN), (7, 3), (9, 2)])
                {
                    Band = [(1, 3), (3, 5), default, (1, 1), default, (2, 4), (1, 3)],
                },
                new Series("Steps\0", [(1, 5), (5, 6), (9, 5)], ThemeColour.Series2, SeriesStyle.Steps)
                    { Dash = LineDash.Dashed })
            {
                Title = $"Panel {Typed}",
                Shadings = [new("Gap", ThemeColour.Faint, [new(3, 5)])],
            },
            new FigurePanel(FigureAxis.Frequency with { Scale = AxisScale.Linear, Range = (0, 2000) })
            {
                HeatMap = new([[0, 1], [2, 3], [4, 5]], (0, 10), (0, 2000), (0, 5)),
            },
        ])
    { Marks = [new(8, $"Mark {Typed}")] };

    private static readonly PrintedFigure Printed = new(Everything, PrintedFigure.FullWidth, 300);
    private static readonly string[] Texts = [$"X {Typed} (s)", $"Y {Typed}", $"Line {Typed}", $"Panel {Typed}", $"Mark {Typed}"];

    [Fact]
    public void In_svg_text_stays_text_and_no_line_crosses_a_gap()
    {
        var elements = XElement.Parse(FigureSvg.Render(Printed)).Descendants().ToLookup(each => each.Name.LocalName);

        Assert.All([.. Texts, "Frequency (kHz)"], text => Assert.Contains(text, elements["text"].Select(each => each.Value)));

        // In the first colour: three pieces and the legend's key, and a dot for the piece that is only a point.
        static bool IsFirst(XElement shape) =>
            shape.Attribute("style")!.Value.Contains("rgb(0,114,178)", StringComparison.Ordinal);
        Assert.Equal((4, 1), (elements["polyline"].Count(IsFirst), elements["ellipse"].Count(IsFirst)));
    }

    [Fact]
    public async Task In_a_pdf_text_stays_text_and_nothing_is_a_bitmap()
    {
        PdfFonts.Require();
        var report = new Report("Title", "", "", [new FigureRow("All.", Printed)]);
        await File.WriteAllBytesAsync(Scratch["figure.pdf"], ReportPdf.Render(report, ReportFonts.Find()));

        var text = await OtherProgram.RunAsync("pdftotext", "-raw", Keep(Scratch["figure.pdf"]), "-");

        Assert.All(Texts, part => Assert.Contains(part, text.ReplaceLineEndings(" ")));
        Assert.DoesNotContain("/Subtype/Image", await File.ReadAllTextAsync(Scratch["figure.pdf"]));
    }

    [Fact]
    public void For_plotly_text_is_escaped_gaps_are_nulls_and_a_heat_map_starts_at_its_top_row()
    {
        var plotly = JsonSerializer.SerializeToNode(PlotlyFigure.Of(Everything, 400))!;

        Assert.DoesNotContain("u003Cb\\u003Ea_", plotly.ToJsonString());
        var line = plotly["data"]!.AsArray()
            .Single(trace => $"{trace!["name"]}" == "Line &lt;b&gt;a_{1}^{2}&lt;/b&gt; &amp; %{x}");
        Assert.Equal("[2,4,null,1,null,3,2]", line!["y"]!.ToJsonString());
        Assert.Equal([51, 153, 255, 0, 102, 204], plotly["layout"]!["images"]![0]!["heatMap"]!["levels"].Deserialize<byte[]>());
    }
}
