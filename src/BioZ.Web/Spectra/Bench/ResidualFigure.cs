using System.Numerics;
using BioZ.Impedance.Fitting;

namespace BioZ.Web.Spectra.Bench;

/// <summary>The fit's residuals above the Kramers-Kronig test's: what only the upper plot shows is the model's fault.</summary>
internal static class ResidualFigure
{
    public static object Of(FitOutcome outcome) => new
    {
        data = Traces(outcome.Fit?.Residuals, "y", inLegend: true)
            .Concat(Traces(outcome.Check?.Residuals, "y2", inLegend: outcome.Fit is null)).ToList(),
        layout = new
        {
            showlegend = true,
            xaxis = new { title = new { text = "Frequency (Hz)" }, type = "log", anchor = "y2", dtick = Ticks(outcome) },
            yaxis = Axis("Fit (% of |Z|)", 0.55, 1),
            yaxis2 = Axis("K-K (% of |Z|)", 0, 0.45),
        },
    };

    private static string Ticks(FitOutcome outcome) =>
        outcome.Selected?.FrequenciesHz is { } hertz && hertz.Max() > 30 * hertz.Min() ? "1" : "D2";

    private static object Axis(string text, double bottom, double top) =>
        new { title = new { text }, domain = new[] { bottom, top }, exponentformat = "e", zerolinecolor = "var(--line-strong)" };

    private static object[] Traces(Residuals? residuals, string yaxis, bool inLegend)
    {
        if (residuals is null)
        {
            return [];
        }

        var points = residuals.FrequenciesHz.Zip(residuals.Relative).OrderBy(point => point.First).ToList();
        object Trace(string name, int series, string symbol, Func<Complex, double> part) => new
        {
            name,
            yaxis,
            legendgroup = name,
            showlegend = inLegend,
            x = points.Select(point => point.First),
            y = points.Select(point => 100 * part(point.Second)),
            mode = points.Count > BenchEntry.MaxPlottedPoints ? "lines" : "lines+markers",
            line = new { color = $"var(--series-{series})", width = 1 },
            marker = new { symbol, size = 4 },
        };
        return [Trace("Real", 1, "circle", ohms => ohms.Real), Trace("Imaginary", 2, "square", ohms => ohms.Imaginary)];
    }
}
