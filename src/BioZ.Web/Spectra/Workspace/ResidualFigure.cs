using System.Numerics;
using BioZ.Analysis.Figures;
using BioZ.Impedance.Fitting;

namespace BioZ.Web.Spectra.Workspace;

/// <summary>The fit's residuals above the Kramers-Kronig test's: what only the upper plot shows is the model's fault.</summary>
internal static class ResidualFigure
{
    public static Figure Of(FitOutcome outcome) => new(
        "Residuals against frequency", FigureAxis.Frequency,
        [PanelOf("Fit", outcome.Fit?.Residuals), PanelOf("K-K", outcome.Check?.Residuals)]);

    private static FigurePanel PanelOf(string name, Residuals? residuals)
    {
        var points = residuals?.FrequenciesHz.Zip(residuals.Relative).OrderBy(point => point.First).ToList() ?? [];
        var style = points.Count > WorkspaceEntry.MaxPlottedPoints ? SeriesStyle.Line : SeriesStyle.LineAndMarkers;
        List<(double, double)> Percent(Func<Complex, double> part) =>
            points.ConvertAll(point => (point.First, 100 * part(point.Second)));
        return new FigurePanel(
            new(name, "% of |Z|"), new Series("Real", Percent(ohms => ohms.Real), ThemeColour.Series1, style),
            new Series("Imaginary", Percent(ohms => ohms.Imaginary), ThemeColour.Series2, style) { Marker = MarkerShape.Square });
    }
}
