using BioZ.Analysis.Figures;

namespace BioZ.Exchange.Reports.Figures;

/// <summary>A figure at its size in a report, in printer's points.</summary>
/// <param name="PlotHeight">Without the legend, which goes below.</param>
internal sealed record PrintedFigure(Figure Figure, double Width, double PlotHeight)
{
    public const double FullWidth = 495;
    public const double FontSize = 7;
    public const double LegendLineHeight = 11;

    /// <summary>A generous width for a character, since each output measures text in its own font.</summary>
    public const double LetterWidth = 0.58 * FontSize;

    public double Height => PlotHeight + (LegendLineHeight * Math.Ceiling(
        Figure.Legend().Sum(series => 20 + (series.Name.Length * LetterWidth)) / (Width - OxyFigure.LeftMargin)));

    /// <summary>For those who cannot see it.</summary>
    public string Description =>
        $"{Figure.Title}: {string.Join(", ", Figure.Panels.Select(panel => panel.Y.Name))} against {Figure.X.Name}";
}
