using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace BioZ.Formats.Tables;

/// <summary>Finds a text file's encoding: a byte-order mark, then UTF-16, then UTF-8, then a legacy code page.</summary>
internal static class TextEncodings
{
    private static readonly string[] PagesWithOmega = ["shift_jis", "gb2312", "ks_c_5601-1987", "big5", "windows-1253"];

    public static Encoding Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw new FormatException($"'{name}' is not a known encoding: use a name such as utf-8, utf-16 or windows-1250.");
        }
    }

    public static Encoding Detect(ReadOnlySpan<byte> start)
    {
        // The mark of UTF-32 begins with that of UTF-16, so it is tried first.
        foreach (var marked in new[] { Encoding.UTF32, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            if (start.StartsWith(marked.Preamble))
            {
                return marked;
            }
        }

        // Digits in UTF-16 have a zero in every other byte.
        Span<int> zeros = [0, 0];
        for (var i = 0; i < start.Length; i++)
        {
            zeros[i % 2] += start[i] == 0 ? 1 : 0;
        }

        if (Math.Abs(zeros[0] - zeros[1]) > start.Length / 4)
        {
            return zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        var status = Utf8.ToUtf16(
            start, new char[start.Length], out _, out _, replaceInvalidSequences: false, isFinalBlock: false);
        return status == OperationStatus.InvalidData ? LegacyCodePage(start) : Encoding.UTF8;
    }

    /// <summary>
    /// Code pages agree on digits. What matters is the ohm sign that ends a heading, so one that spells it wins.
    /// </summary>
    private static Encoding LegacyCodePage(ReadOnlySpan<byte> start)
    {
        foreach (var page in PagesWithOmega.Select(Named))
        {
            foreach (var after in ")],;\t\r\n")
            {
                if (start.IndexOf(page.GetBytes($"Ω{after}")) is > 0 and var at && "([/ kMm"u8.Contains(start[at - 1]))
                {
                    return page;
                }
            }
        }

        return Named("windows-1252");
    }
}
