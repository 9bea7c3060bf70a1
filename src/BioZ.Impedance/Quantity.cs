using System.Globalization;
using System.Text.RegularExpressions;

namespace BioZ.Impedance;

/// <summary>Numbers with SI prefixes, as people type and read them.</summary>
public static partial class Quantity
{
    private const int MaxLength = 40;
    private const string Prefixes = "fpnµm kMG";
    private const int UnityIndex = 5;

    /// <summary>Reads <c>50k</c>, <c>50 kHz</c>, <c>1e-4</c> or <c>1,5m</c>; the unit may be left out.</summary>
    /// <exception cref="FormatException">The text is not a finite number in that unit.</exception>
    public static double Parse(string text, string unit)
    {
        var trimmed = text.Trim().Replace('−', '-');
        var spelling = Spellings(unit).FirstOrDefault(each =>
            trimmed.EndsWith(each, each.Length > 1 ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal));
        trimmed = trimmed[..^(spelling?.Length ?? 0)].TrimEnd();

        var match = text.Length <= MaxLength ? NumberAndPrefix().Match(trimmed) : Match.Empty;
        if (match.Success && ThousandsOrDecimals().IsMatch(match.Groups["number"].Value))
        {
            throw new FormatException($"'{text}' is ambiguous: write it with a decimal point, or with no separator.");
        }

        if (match.Success)
        {
            // Scaling the text, not the double, keeps 100u exactly equal to 100e-6.
            var prefix = match.Groups["prefix"].Value.Replace('u', 'µ').Replace('μ', 'µ').Replace('K', 'k');
            var prefixExponent = prefix.Length == 0 ? 0 : 3 * (Prefixes.IndexOf(prefix[0]) - UnityIndex);
            var written = match.Groups["exponent"];
            var exponent = prefixExponent + (written.Success ? int.Parse(written.Value, CultureInfo.InvariantCulture) : 0);
            var digits = match.Groups["number"].Value.Replace(',', '.');
            var value = double.Parse(FormattableString.Invariant($"{digits}e{exponent}"), CultureInfo.InvariantCulture);
            if (double.IsFinite(value))
            {
                return value;
            }
        }

        var shown = text.Length > MaxLength ? text[..MaxLength] + "…" : text;
        throw new FormatException(
            $"'{shown}' is not a number{(unit == "" ? "" : $" in {unit}")}: write it like 50k, 100u or 1.5e-3.");
    }

    /// <summary>Writes <c>50 kHz</c> or <c>123.4 µA</c>.</summary>
    public static string Format(double value, string unit, int significantDigits = 4)
    {
        if (!double.IsFinite(value))
        {
            return "–";
        }

        var scientific = value.ToString($"E{significantDigits - 1}", CultureInfo.InvariantCulture);
        var rounded = double.Parse(scientific, CultureInfo.InvariantCulture);
        var step = rounded == 0 ? 0 : (int)Math.Floor((Math.Log10(Math.Abs(rounded)) + 1e-12) / 3);
        step = Math.Clamp(step, -UnityIndex, Prefixes.Length - 1 - UnityIndex);
        var scaled = rounded == 0 ? 0 : rounded / Math.Pow(1000, step);
        var digits = scaled.ToString($"G{Math.Max(significantDigits, 3)}", CultureInfo.InvariantCulture);
        return $"{digits} {(step == 0 ? "" : Prefixes[step + UnityIndex])}{unit}".TrimEnd();
    }

    /// <summary>A positive value cut to so many digits, in decimal, so that it is exactly what its print reads back as.</summary>
    public static double RoundedDown(double value, int significantDigits)
    {
        var unit = (decimal)Math.Pow(10, Math.Floor(Math.Log10(value)) - significantDigits + 1);
        return (double)(Math.Floor((decimal)value / unit) * unit);
    }

    // Few keyboards have these signs, and the ohm has two code points.
    private static string[] Spellings(string unit) => unit switch
    {
        "Ω" => [unit, "\u2126", "ohm", "ohms"],
        "°" => [unit, "deg", "degrees"],
        _ => [unit],
    };

    [GeneratedRegex(
        @"^(?<number>[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+))([eE](?<exponent>[+-]?[0-9]{1,3}))?\s*(?<prefix>[fpnuµμmkKMG]?)$")]
    private static partial Regex NumberAndPrefix();

    [GeneratedRegex("^[+-]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex ThousandsOrDecimals();
}
