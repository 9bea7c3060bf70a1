using System.Numerics;

namespace BioZ.Web.Plots;

/// <summary>One spectrum as <see cref="SpectrumPlots"/> draws it: measured points, or a model's smooth curve.</summary>
public sealed record PlottedSpectrum(string Name, double[] FrequencyHz, double[] ReOhm, double[] ImOhm, PlottedSpectrum? Fit)
{
    private const int CurvePoints = 60;

    /// <summary>Points that are not finite are left out.</summary>
    /// <param name="fit">A fitted model's impedance at a frequency in hertz.</param>
    /// <param name="fitDecadesBeyond">How far past the measured band its curve is drawn, to show a whole arc.</param>
    public static PlottedSpectrum Of(
        string name, IEnumerable<(double FrequencyHz, Complex Ohms)> points, Func<double, Complex>? fit = null,
        double fitDecadesBeyond = 0)
    {
        var finite = points.Where(point => Complex.IsFinite(point.Ohms)).OrderBy(point => point.FrequencyHz).ToList();
        PlottedSpectrum? curve = null;
        if (fit is not null && finite.Count >= 2)
        {
            var low = Math.Log10(finite[0].FrequencyHz) - fitDecadesBeyond;
            var high = Math.Log10(finite[^1].FrequencyHz) + fitDecadesBeyond;
            var decades = Enumerable.Range(0, CurvePoints).Select(step => low + ((high - low) * step / (CurvePoints - 1)));
            curve = Of("", decades.Select(decade => Math.Pow(10, decade)).Select(hertz => (hertz, fit(hertz))));
        }

        return new PlottedSpectrum(
            Plot.Text(name), [.. finite.Select(point => point.FrequencyHz)],
            [.. finite.Select(point => point.Ohms.Real)], [.. finite.Select(point => point.Ohms.Imaginary)], curve);
    }
}
