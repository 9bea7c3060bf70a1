using System.Numerics;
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
        Figure Plot(string title, FigureAxis x, FigureAxis y, Func<double, Complex, (double X, double Y)> place)
        {
            var measured = dots.ConvertAll(point => place(point.Hertz, point.Ohms));
            return new Figure(title, x, y, [
                new Series("", curve.ConvertAll(point => place(point.Hertz, point.Ohms)), ThemeColour.Muted),
                .. dots.Count <= MaxColouredDots
                    ? measured.Select((point, tone) => Series.Markers("", [point], ThemeColours.Series(tone)))
                    : [Series.Markers("", measured, ThemeColour.Accent) with { MarkerSizePx = 4 }]]);
        }

        var magnitude = MagnitudeAxis([.. dots.Concat(curve).Select(point => point.Ohms.Magnitude)]);
        var nyquist = Plot("Nyquist plot", new("R", "Ω"), new("−X", "Ω"), (_, z) => (z.Real, -z.Imaginary));
        const double BodeWidth = (PrintedFigure.FullWidth - NyquistWidth) / 2;
        return
        [
            new(nyquist with { HasEqualScales = true }, NyquistWidth, Height),
            new(Plot("Bode plot", FigureAxis.Frequency, magnitude, (hertz, z) => (hertz, z.Magnitude)), BodeWidth, Height),
            new(
                Plot("Bode plot", FigureAxis.Frequency, new("Phase", "°"), (hertz, z) => (hertz, double.RadiansToDegrees(z.Phase))),
                BodeWidth, Height),
        ];
    }

    /// <summary>Logarithmic if the magnitudes are far apart.</summary>
    public static FigureAxis MagnitudeAxis(List<double> ohms) =>
        new("|Z|", "Ω", ohms.Min() > 0 && ohms.Max() > 20 * ohms.Min() ? AxisScale.Logarithmic : AxisScale.Linear);
}
