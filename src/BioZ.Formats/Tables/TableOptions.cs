namespace BioZ.Formats.Tables;

/// <summary>What stands between the cells of a text table.</summary>
public enum CellSeparator
{
    Tab,
    Semicolon,
    Comma,

    /// <summary>A comma, except between two digits, where it is the decimal mark: <c>1,5 , 2,5</c>.</summary>
    SpacedComma,
    Bar,

    /// <summary>Any run of spaces and tabs.</summary>
    Spaces,

    /// <summary>The table has one column, or is a workbook.</summary>
    None,
}

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>A user's corrections to how a table is read. Whatever is null is found from the content.</summary>
public sealed record TableOptions
{
    /// <summary>A name such as <c>utf-8</c>, <c>windows-1250</c> or <c>shift_jis</c>.</summary>
    public string? Encoding { get; init; }

    public CellSeparator? Separator { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    /// <summary>A workbook's sheet, by name. By default the first that holds a table of numbers.</summary>
    public string? Sheet { get; init; }
}

/// <summary>How a table was read.</summary>
/// <param name="Encoding">Null for a workbook.</param>
/// <param name="Sheet">Null for text.</param>
/// <param name="OtherSheets">Further sheets that hold numbers and were not read.</param>
public sealed record TableLayout(
    string? Encoding, CellSeparator Separator, DecimalMark DecimalMark, string? Sheet, IReadOnlyList<string> OtherSheets);

/// <summary>The rows above a table's numbers.</summary>
/// <param name="Headings">One per column; empty if the table has none.</param>
/// <param name="Units">The row of units under the headings; empty if there is none.</param>
/// <param name="Titles">The rows above the headings, as text.</param>
internal sealed record TableHead(IReadOnlyList<string> Headings, IReadOnlyList<string> Units, IReadOnlyList<string> Titles);
