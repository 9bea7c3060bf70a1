using System.Globalization;
using BioZ.Impedance;
using BioZ.Impedance.Fitting;
using BioZ.Impedance.Spectra;

namespace BioZ.Web.Spectra;

/// <summary>How spectra and fitted values are written for people.</summary>
internal static class FitText
{
    public static string Extent(this Spectrum spectrum) => $"{spectrum.Count} point{(spectrum.Count == 1 ? "" : "s")}, "
        + $"{Quantity.Format(spectrum.FrequenciesHz.Min(), "Hz")} to {Quantity.Format(spectrum.FrequenciesHz.Max(), "Hz")}";

    public static string ValueText(this FittedValue fitted) => Show(fitted.Value, fitted.Unit, 5);

    public static string ErrorText(this FittedValue fitted) =>
        fitted.StandardError is { } error ? $"± {Show(error, fitted.Unit, 2)}" : "";

    public static string FlagText(this FittedValue fitted) =>
        fitted.Concern switch { FitConcern.AtBound => "on a bound", FitConcern.Undetermined => "undetermined", _ => "" };

    private static string Show(double value, string unit, int digits) => unit == "" || Math.Abs(value) is < 1e-15 or >= 1e12
        ? $"{value.ToString($"G{digits}", CultureInfo.InvariantCulture)} {unit}".TrimEnd()
        : Quantity.Format(value, unit, digits);
}
