using System.Text.RegularExpressions;
using BioZ.Impedance.Planning;

namespace BioZ.Web.Setup.Electrodes;

/// <summary>A scan's patterns as lines of text, which can be typed or pasted from a spreadsheet.</summary>
internal static partial class ScanText
{
    // Room for the most patterns, and under what one message of a page's connection may hold.
    public const int MaxLength = 20_000;

    public static string Write(IEnumerable<ElectrodePattern> patterns) =>
        string.Join('\n', patterns.Select(pattern => string.Join(',', pattern.Electrodes())));

    /// <exception cref="FormatException">It names the line that is no pattern, a short or a repeat.</exception>
    public static IReadOnlyList<ElectrodePattern> Parse(string text, int electrodes)
    {
        var lines = new OrderedDictionary<ElectrodePattern, int>();
        foreach (var (index, line) in text.Split('\n').Index().Where(each => !string.IsNullOrWhiteSpace(each.Item)))
        {
            try
            {
                var pattern = ElectrodePattern.Parse(Separators().Replace(line.Trim(), ","));
                if (pattern.Objection(electrodes) is { } objection)
                {
                    throw new FormatException(objection);
                }

                if (!lines.TryAdd(pattern, index + 1))
                {
                    throw new FormatException($"It repeats line {lines[pattern]}. Take one out.");
                }
            }
            catch (FormatException failure)
            {
                throw new FormatException($"Line {index + 1}: {failure.Message}", failure);
            }
        }

        return lines.Count is >= 1 and <= ElectrodeScan.MaxPatterns
            ? [.. lines.Keys]
            : throw new FormatException($"Give 1 to {ElectrodeScan.MaxPatterns} patterns, one on each line.");
    }

    [GeneratedRegex(@"[\s,;]+")]
    private static partial Regex Separators();
}
