using System.Numerics;
using BioZ.Analysis;
using BioZ.Analysis.Figures;
using BioZ.Impedance.Fitting;
using BioZ.Impedance.Spectra;

namespace BioZ.Exchange.Reports.Figures;

/// <summary>A spectrum's Nyquist and Bode plots, with its fitted curve if it has one.</summary>
internal static class SpectrumFigures
{
    private const double Height = 135;
    private const double NyquistWidth = 185;
    private const int CurvePoints = 80;
    private const int MaxDots = 400;
    private const int MaxColouredDots = 8;

    public static PrintedFigure[] Draw(Spectrum spectrum, SpectrumFit? fit)
    {
        var (lowestHz, highestHz) = (spectrum.FrequenciesHz.Min(), spectrum.FrequenciesHz.Max());
        var dots = Words.Evenly(spectrum.Count, MaxDots)
            .Select(index => (Hertz: spectrum.FrequenciesHz[index], Ohms: spectrum.ImpedancesOhms[index])).ToList();
        var curve = Enumerable.Range(0, fit is null ? 0 : CurvePoints)
            .Select(index => lowestHz * Math.Pow(highestHz / lowestHz, index / (CurvePoints - 1.0)))
            .Select(hertz => (Hertz: hertz, Ohms: fit!.ImpedanceAt(hertz))).ToList();
        return Draw(
        [
            (new Series("", [], ThemeColour.Muted), curve),
            .. dots.Count <= MaxColouredDots
                ? dots.Select((dot, tone) =>
                    (Series.Markers("", [], ThemeColours.Series(tone)), new List<(double, Complex)> { dot }))
                : [(Series.Markers("", [], ThemeColour.Accent) with { MarkerSizePx = 4 }, dots)],
        ]);
    }

    /// <summary>One named line for each pair of a source and the sensing module.</summary>
    public static PrintedFigure[] DrawPairs(TrackSummary transfer)
    {
        var track = transfer.Track;
        return Draw([.. track.TonesBySource().Select((pair, index) => (
            new Series(TransferSources.PairName(pair.Source!, track.Module),
                [], ThemeColours.Series(index), SeriesStyle.LineAndMarkers)
            {
                MarkerSizePx = 6,
            },
            pair.Tones.Intersect(transfer.TonesWithValues())
                .Select(tone => (track.Tones[tone].FrequencyHz, transfer.MeanOhms(tone)))
                .OrderBy(point => point.FrequencyHz).ToList()))]);
    }

    /// <summary>Logarithmic if the magnitudes are far apart.</summary>
    public static FigureAxis MagnitudeAxis(List<double> ohms) =>
        new("|Z|", "Ω", ohms.Min() > 0 && ohms.Max() > 20 * ohms.Min() ? AxisScale.Logarithmic : AxisScale.Linear);

    /// <param name="spectra">Each with a series that has no points yet, and says how it looks.</param>
    private static PrintedFigure[] Draw(List<(Series Look, List<(double Hertz, Complex Ohms)> Points)> spectra)
    {
        const double BodeWidth = (PrintedFigure.FullWidth - NyquistWidth) / 2;
        Figure Plot(string title, FigureAxis x, FigureAxis y, Func<double, Complex, (double X, double Y)> place) => new(
            title, x, y,
            spectra.ConvertAll(each =>
                each.Look with { Points = each.Points.ConvertAll(point => place(point.Hertz, point.Ohms)) }))
        { HasLegend = true };
        PrintedFigure Bode(FigureAxis y, Func<Complex, double> value) =>
            new(Plot("Bode plot", FigureAxis.Frequency, y, (hertz, z) => (hertz, value(z))), BodeWidth, Height);
        var magnitudes = spectra.SelectMany(each => each.Points).Select(point => point.Ohms.Magnitude);
        var nyquist = Plot("Nyquist plot", new("R", "Ω"), new("−X", "Ω"), (_, z) => (z.Real, -z.Imaginary));
        return
        [
            new(nyquist with { HasEqualScales = true }, NyquistWidth, Height),
            Bode(MagnitudeAxis([.. magnitudes]), z => z.Magnitude),
            Bode(new("Phase", "°"), z => double.RadiansToDegrees(z.Phase)),
        ];
    }
}
