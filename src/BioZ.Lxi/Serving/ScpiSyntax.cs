using System.Globalization;

namespace BioZ.Lxi.Serving;

/// <summary>Finds separators in a program message, whose bytes are held as Latin-1 text.</summary>
internal static class ScpiSyntax
{
    /// <summary>The first separator outside quoted strings and definite-length blocks, or -1.</summary>
    public static int IndexOf(ReadOnlySpan<char> text, char separator)
    {
        var quote = '\0';
        for (var at = 0; at < text.Length; at++)
        {
            var letter = text[at];

            // A forgotten closing quote must not swallow the messages that follow.
            if (letter == separator && (quote == '\0' || letter == '\n'))
            {
                return at;
            }

            if (quote != '\0')
            {
                quote = letter == quote ? '\0' : quote;
            }
            else if (letter is '"' or '\'')
            {
                quote = letter;
            }
            else if (BlockLength(text[at..]) is { } length)
            {
                at += length - 1;
            }
        }

        return -1;
    }

    public static List<string> Split(ReadOnlySpan<char> text, char separator)
    {
        List<string> parts = [];
        for (int end; (end = IndexOf(text, separator)) >= 0; text = text[(end + 1)..])
        {
            parts.Add(text[..end].ToString());
        }

        parts.Add(text.ToString());
        return parts;
    }

    /// <summary>The length, head included, that a block at the start of the text declares.</summary>
    private static int? BlockLength(ReadOnlySpan<char> text) =>
        text is ['#', >= '1' and <= '9', ..] && text[1] - '0' is var digits && text.Length >= 2 + digits
        && int.TryParse(text.Slice(2, digits), NumberStyles.None, CultureInfo.InvariantCulture, out var length)
            ? 2 + digits + length
            : null;
}
