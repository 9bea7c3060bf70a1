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
        string name, IEnumerable<(double FrequencyHz, Complex Ohms)> points, Func<double, Complex>? fit = null, double fitDecadesBeyond = 0)
    {
        var finite = points.Where(point => Complex.IsFinite(point.Ohms)).OrderBy(point => point.FrequencyHz).ToList();
        var curve = fit is null || finite.Count < 2 ? null : Of("", Enumerable.Range(0, CurvePoints).Select(step =>
        {
            var (low, high) = (Math.Log10(finite[0].FrequencyHz) - fitDecadesBeyond, Math.Log10(finite[^1].FrequencyHz) + fitDecadesBeyond);
            var frequencyHz = Math.Pow(10, low + ((high - low) * step / (CurvePoints - 1)));
            return (frequencyHz, fit(frequencyHz));
        }));
        return new PlottedSpectrum(
            Plot.Text(name), [.. finite.Select(point => point.FrequencyHz)],
            [.. finite.Select(point => point.Ohms.Real)], [.. finite.Select(point => point.Ohms.Imaginary)], curve);
    }
}
