using System.Numerics;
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

    public static Drawing[] Draw(Spectrum spectrum, SpectrumFit? fit)
    {
        var (lowestHz, highestHz) = (spectrum.FrequenciesHz.Min(), spectrum.FrequenciesHz.Max());
        var dots = Words.Evenly(spectrum.Count, MaxDots)
            .Select(index => (Hertz: spectrum.FrequenciesHz[index], Ohms: spectrum.ImpedancesOhms[index])).ToList();
        var curve = Enumerable.Range(0, fit is null ? 0 : CurvePoints)
            .Select(index => lowestHz * Math.Pow(highestHz / lowestHz, index / (CurvePoints - 1.0)))
            .Select(hertz => (Hertz: hertz, Ohms: fit!.ImpedanceAt(hertz))).ToList();
        Drawing Plot(Chart chart, Func<double, Complex, (double X, double Y)> place)
        {
            if (fit is not null)
            {
                chart.Line(curve.Select(point => place(point.Hertz, point.Ohms)), Ink.Muted);
            }

            foreach (var (index, (x, y)) in dots.Select(point => place(point.Hertz, point.Ohms)).Index())
            {
                var areFew = dots.Count <= MaxColouredDots;
                chart.Dot(x, y, areFew ? Ink.Tone(index) : Ink.Accent, areFew ? 2.2 : 1.3);
            }

            return chart.Finish();
        }

        var ohms = dots.Concat(curve).Select(point => point.Ohms).ToList();
        var frequency = Axis.Logarithmic("Frequency (Hz)", spectrum.FrequenciesHz);
        var magnitude = ohms.Max(each => each.Magnitude) > 20 * ohms.Min(each => each.Magnitude)
            ? Axis.Logarithmic("|Z| (Ω)", ohms.Select(each => each.Magnitude))
            : Axis.Around("|Z|", "Ω", ohms.Select(each => each.Magnitude));
        var resistance = Axis.Around("R", "Ω", ohms.Select(each => each.Real));

        // Equal scales read best in equal units.
        var reactance = Axis.Around("", "", ohms.Select(each => -each.Imaginary))
            with
        { Title = $"−X{resistance.Title[1..]}", Factor = resistance.Factor };
        var phase = Axis.Around("Phase", "°", ohms.Select(each => double.RadiansToDegrees(each.Phase)));
        const double BodeWidth = (Drawing.FullWidth - NyquistWidth) / 2;
        return
        [
            Plot(new Chart(NyquistWidth, Height, resistance, reactance, hasEqualScales: true), (_, z) => (z.Real, -z.Imaginary)),
            Plot(new Chart(BodeWidth, Height, frequency, magnitude), (hertz, z) => (hertz, z.Magnitude)),
            Plot(new Chart(BodeWidth, Height, frequency, phase), (hertz, z) => (hertz, double.RadiansToDegrees(z.Phase))),
        ];
    }
}
