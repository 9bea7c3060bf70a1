using System.CommandLine;
using BioZ.Impedance;
using BioZ.Impedance.Fitting;

namespace BioZ.Web.Spectra;

/// <summary>Residuals for the terminal and for JSON.</summary>
internal static class ResidualPlot
{
    private const int HalfWidth = 24;

    public static Option<bool> CreateOption() => new("--residuals") { Description = "Plot the residuals against frequency." };

    public static string Percent(double share) => FormattableString.Invariant($"{100 * share:0.000} %");

    public static object? ToJson(Residuals? residuals) => residuals is null ? null : new
    {
        FrequencyHz = residuals.FrequenciesHz,
        ReRelative = residuals.Relative.Select(residual => residual.Real),
        ImRelative = residuals.Relative.Select(residual => residual.Imaginary),
    };

    public static IEnumerable<string> Lines(Residuals residuals)
    {
        var scale = Math.Max(residuals.Largest, 1e-5);
        yield return "Residuals, (measured - fitted) / modulus; r real, i imaginary, * both:";
        yield return $"{"",11} {Percent(-scale),-HalfWidth}0{Percent(scale),HalfWidth}";
        foreach (var (hertz, residual) in residuals.FrequenciesHz.Zip(residuals.Relative).OrderBy(point => point.First))
        {
            var row = $"{"",HalfWidth}|{"",HalfWidth}".ToCharArray();
            int Place(double part) => HalfWidth + (int)Math.Round(HalfWidth * part / scale);
            row[Place(residual.Real)] = 'r';
            row[Place(residual.Imaginary)] = Place(residual.Real) == Place(residual.Imaginary) ? '*' : 'i';
            yield return $"{Quantity.Format(hertz, "Hz"),11} {new string(row).TrimEnd()}";
        }
    }
}
