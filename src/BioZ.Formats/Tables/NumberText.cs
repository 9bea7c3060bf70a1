using System.Globalization;
using System.Text.RegularExpressions;

namespace BioZ.Formats.Tables;

/// <summary>Numbers as tables spell them, whatever the machine's culture.</summary>
internal static partial class NumberText
{
    private const int MaxLength = 64;
    private const string GroupMarks = " '’\u00A0\u202F\u2009";
    private static readonly NumberFormatInfo CommaFormat = NumberFormatInfo.ReadOnly(new() { NumberDecimalSeparator = "," });

    public static bool TryParse(ReadOnlySpan<char> text, DecimalMark mark, out double value)
    {
        var format = mark == DecimalMark.Comma ? CommaFormat : NumberFormatInfo.InvariantInfo;
        return (double.TryParse(text, NumberStyles.Float, format, out value) || TryParseTypeset(text, mark, format, out value))
            && double.IsFinite(value);
    }

    public static bool IsNumber(ReadOnlySpan<char> text) =>
        TryParse(text, DecimalMark.Point, out _) || TryParse(text, DecimalMark.Comma, out _);

    public static bool IsMissing(ReadOnlySpan<char> text) => text.IsEmpty || Missing().IsMatch(text);

    /// <summary>Accepts a typographic minus, and digits grouped in threes.</summary>
    private static bool TryParseTypeset(ReadOnlySpan<char> text, DecimalMark mark, NumberFormatInfo format, out double value)
    {
        value = 0;
        if (text.Length is 0 or > MaxLength || !char.IsAsciiDigit(text[^1]))
        {
            return false;
        }

        var grouped = (mark == DecimalMark.Comma ? GroupedWithComma() : GroupedWithPoint()).IsMatch(text);
        var otherMark = mark == DecimalMark.Comma ? '.' : ',';
        Span<char> plain = stackalloc char[MaxLength];
        var length = 0;
        foreach (var letter in text)
        {
            if (!grouped || (letter != otherMark && !GroupMarks.Contains(letter)))
            {
                plain[length++] = letter is '−' or '–' ? '-' : letter;
            }
        }

        return double.TryParse(plain[..length], NumberStyles.Float, format, out value);
    }

    [GeneratedRegex(@"^[-+−–]?[1-9][0-9]{0,2}([,'’ \u00A0\u202F\u2009][0-9]{3})+(\.[0-9]+)?$")]
    private static partial Regex GroupedWithPoint();

    [GeneratedRegex(@"^[-+−–]?[1-9][0-9]{0,2}([.'’ \u00A0\u202F\u2009][0-9]{3})+(,[0-9]+)?$")]
    private static partial Regex GroupedWithComma();

    [GeneratedRegex(@"^([-+]?(nan|inf|infinity|∞)|#?n/?a|null|none|[-–—]+|#(div/0|value|num|ref)!)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Missing();
}
