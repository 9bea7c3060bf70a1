using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace BioZ.Lxi.Serving;

/// <summary>One command as it was received.</summary>
/// <param name="Suffix">The <c>&lt;n&gt;</c> of its header; 1 where that was left out.</param>
public sealed partial record ScpiCall(ScpiSession Session, int Suffix, IReadOnlyList<string> Arguments)
{
    /// <summary>A number as a reply, in the shortest form that reads back exactly.</summary>
    public static string Reply(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>Bytes as a reply: a definite-length block.</summary>
    public static string Block(byte[] bytes)
    {
        var length = Reply(bytes.Length);
        return $"#{Reply(length.Length)}{length}{Encoding.Latin1.GetString(bytes)}";
    }

    public bool Is(int index, string keyword) => Arguments[index].Trim().Equals(keyword, StringComparison.OrdinalIgnoreCase);

    public bool Switch(int index) =>
        Is(index, "ON") || Is(index, "1")
        || (Is(index, "OFF") || Is(index, "0") ? false : throw new ScpiErrorException(ScpiError.IllegalParameterValue));

    /// <summary>A finite number, bare or followed by the unit with a SCPI multiplier, as in <c>50 KHZ</c>.</summary>
    public double Number(int index, string unit = "")
    {
        if (NumberAndSuffix().Match(Arguments[index]) is not { Success: true } match)
        {
            throw new ScpiErrorException(ScpiError.DataType);
        }

        var value = double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture);
        var suffix = match.Groups["suffix"].Value.ToUpperInvariant();
        var multiplier =
            suffix == "" ? "" : unit != "" && suffix.EndsWith(unit, StringComparison.Ordinal) ? suffix[..^unit.Length] : null;
        value = multiplier switch
        {
            "" => value,
            "K" => value * 1e3,
            "M" when unit is "HZ" or "OHM" => value * 1e6,
            "M" => value / 1e3,
            "U" => value / 1e6,
            "N" => value / 1e9,
            _ => throw new ScpiErrorException(ScpiError.InvalidSuffix),
        };
        return double.IsFinite(value) ? value : throw new ScpiErrorException(ScpiError.DataOutOfRange);
    }

    public double Number(int index, string unit, double least, double most) =>
        Number(index, unit) is var value && value >= least && value <= most
            ? value
            : throw new ScpiErrorException(ScpiError.DataOutOfRange);

    [GeneratedRegex(@"^\s*(?<number>(?>[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?))(?>\s*)(?<suffix>[A-Za-z]*)\s*$")]
    private static partial Regex NumberAndSuffix();
}
