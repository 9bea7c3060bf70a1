using System.Text;

namespace BioZ.Exchange.Exports;

/// <summary>CSV whose text stays text in a spreadsheet.</summary>
internal static class SpreadsheetCsv
{
    /// <summary>With the byte order mark, without which Excel misreads everything but ASCII.</summary>
    public static Encoding Encoding { get; } = new UTF8Encoding(encoderShouldEmitUTF8Identifier: true);

    /// <summary>
    /// One line, with its ending. Strings are guarded; numbers are written as they are, so they may be negative.
    /// </summary>
    public static string Row(params IEnumerable<object?> cells) =>
        string.Join(',', cells.Select(cell => cell is string text ? Cell(text) : FormattableString.Invariant($"{cell}")))
        + "\r\n";

    /// <summary>Quoted, with an apostrophe before whatever a spreadsheet would take for a formula.</summary>
    public static string Cell(string text)
    {
        var guard = text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "";
        return $"\"{guard}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
