using System.Numerics;
using BioZ.Acquisition.Live;

namespace BioZ.Web.Live;

/// <summary>Changing numbers, with a steady count of digits so that they do not jump about.</summary>
internal static class LiveText
{
    public static string Ohms(double ohms) => Math.Abs(ohms) switch
    {
        double.NaN => "–",
        >= 1e6 => $"{ohms / 1e6:0.000} MΩ",
        >= 1e4 => $"{ohms / 1e3:0.00} kΩ",
        >= 10 => $"{ohms:0.00} Ω",
        _ => $"{ohms:0.000} Ω",
    };

    public static string Degrees(Complex ohms) => Complex.IsFinite(ohms) ? $"{double.RadiansToDegrees(ohms.Phase):0.00}°" : "";

    public static string Word(this Confidence confidence) =>
        confidence == Confidence.NoData ? "no data" : confidence.ToString().ToLowerInvariant();
}
