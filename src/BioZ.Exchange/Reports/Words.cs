using System.Globalization;

namespace BioZ.Exchange.Reports;

/// <summary>How a report writes numbers and times.</summary>
internal static class Words
{
    private const int MaxTextLength = 1200;

    private static readonly string[] Prefixes = ["f", "p", "n", "µ", "m", "", "k", "M", "G"];

    public static string Utc(DateTime utc) => utc.ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>For a text that grows with the number of modules, and could fill pages.</summary>
    public static string Shortened(string text) =>
        text.Length <= MaxTextLength ? text : $"{text[..MaxTextLength]}… ({Count(text.Length - MaxTextLength)} more characters)";

    public static string Seconds(double seconds) => FormattableString.Invariant($"{seconds:0.###} s");

    public static string Duration(TimeSpan span) => span switch
    {
        { TotalDays: >= 2 } => $"{span.Days} days {span.Hours} h",
        { TotalHours: >= 1 } => $"{(int)span.TotalHours} h {span.Minutes} min",
        { TotalMinutes: >= 1 } => $"{span.Minutes} min {span.Seconds} s",
        _ => Seconds(span.TotalSeconds),
    };

    /// <summary>With a true minus sign, and never a negative zero.</summary>
    public static string Fixed(double value, int decimals) => double.IsFinite(value)
        ? (Math.Round(value, Math.Min(decimals, 15)) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture)
            .Replace('-', '−')
        : "–";

    /// <summary>The unit with the SI prefix that suits this size, and its factor. Units such as mV or S·s^n take none.</summary>
    public static (string Unit, double Factor) Scaled(double size, string unit)
    {
        var step = unit is "Ω" or "Hz" or "s" or "F" or "V" or "A" && size != 0 && double.IsFinite(size)
            ? (int)Math.Clamp(Math.Floor(Math.Log10(Math.Abs(size)) / 3), -5, 3)
            : 0;
        return (Prefixes[step + 5] + unit, Math.Pow(1000, step));
    }

    /// <summary>Writes <c>452.31 ± 0.25 Ω</c>: two digits of the uncertainty, or five of a value that has none.</summary>
    public static string Measured(double value, double? uncertainty, string unit)
    {
        if (!double.IsFinite(value))
        {
            return "–";
        }

        var isKnown = uncertainty > 0 && double.IsFinite(uncertainty.Value);
        var size = Math.Max(Math.Abs(value), isKnown ? uncertainty!.Value : 0);
        var (scaled, factor) = Scaled(size, unit);
        if (size / factor is >= 1e7 or (> 0 and < 1e-4))
        {
            return FormattableString.Invariant($"{value:0.###e0}{(isKnown ? $" ± {uncertainty:0.#e0}" : "")} {unit}").TrimEnd();
        }

        var lastPlace = Math.Max(isKnown ? uncertainty!.Value / 10 : size / 1e4, size / 1e7) / factor;
        var decimals = lastPlace > 0 ? (int)Math.Max(0, -Math.Floor(Math.Log10(lastPlace) + 1e-9)) : 0;

        // An uncertainty below the last digit is still not zero.
        var plusMinus = isKnown ? $" ± {Fixed(Math.Max(uncertainty!.Value / factor, Math.Pow(10, -decimals)), decimals)}" : "";
        return $"{Fixed(value / factor, decimals)}{plusMinus} {scaled}".TrimEnd();
    }

    /// <summary>Indices into a list: all of them, or as many as there is room for, with the first and the last.</summary>
    public static IEnumerable<int> Evenly(int count, int room) =>
        Enumerable.Range(0, Math.Min(count, room)).Select(index => count <= room ? index : index * (count - 1) / (room - 1));
}
