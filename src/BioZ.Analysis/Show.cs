using System.Globalization;
using BioZ.Cardio;

namespace BioZ.Analysis;

/// <summary>How the analyses' results are written for people.</summary>
internal static class Show
{
    /// <summary>A file with no answer in it ends the command with the reason.</summary>
    public static T Answer<T>(this Finding<T> finding)
        where T : class => finding.Value ?? throw new InvalidDataException(finding.Reason);

    public static string Lines(params IEnumerable<(string Name, string? Value)> rows)
    {
        var shown = rows.Where(row => row.Value is not null).ToList();
        var width = shown.Max(row => row.Name.Length) + 2;
        return string.Join('\n', shown.Select(row => row.Name.PadRight(width) + row.Value));
    }

    /// <summary>Four significant digits at most, and no more than two of the uncertainty.</summary>
    public static string Value(Estimate estimate, string unit, double scale = 1)
    {
        var (value, uncertainty) = (estimate.Value * scale, estimate.Uncertainty * scale);
        var format = $"F{Math.Clamp(Math.Min(3 - Magnitude(value), uncertainty > 1e-9 ? 1 - Magnitude(uncertainty) : 9), 0, 9)}";
        var doubt = uncertainty.ToString(format, CultureInfo.InvariantCulture);
        var number = value.ToString(format, CultureInfo.InvariantCulture);
        return (doubt.Trim('0', '.') == "" ? $"{number} {unit}" : $"{number} ± {doubt} {unit}").TrimEnd();

        static int Magnitude(double number) => Math.Abs(number) <= 1e-9 ? 3 : (int)Math.Floor(Math.Log10(Math.Abs(number)));
    }

    public static string Milliseconds(Estimate seconds) => Value(seconds, "ms", 1000);

    /// <summary>Rounded down, so that "100 %" means all.</summary>
    public static string Share(double share) => FormattableString.Invariant($"{Math.Floor((1000 * share) + 1e-6) / 10:0.#} %");

    public static string Percent(double share) => FormattableString.Invariant($"{100 * share:0} %");
}
