using BioZ.Formats.Tables;

namespace BioZ.Formats.Spectra;

public enum ColumnRole
{
    Frequency,
    Real,
    Imaginary,
    Magnitude,
    Phase,
}

/// <summary>How one column was read.</summary>
/// <param name="Number">From 1; null where the format does not keep this quantity in one column.</param>
/// <param name="Negated">The file's values were multiplied by -1.</param>
public sealed record ColumnReading(ColumnRole Role, int? Number, string Heading, string Unit, bool Negated);

/// <summary>How a file was understood, to be shown to the user, who corrects it with <see cref="SpectrumReadOptions"/>.</summary>
/// <param name="Columns">Frequency, then the real and imaginary parts or the magnitude and phase.</param>
/// <param name="Headings">All the table's headings, from which other columns can be chosen.</param>
public sealed record SpectrumInterpretation(
    string Format, TableLayout Table, IReadOnlyList<ColumnReading> Columns, IReadOnlyList<string> Headings, bool Admittance)
{
    /// <summary>One line for the file, and one for each column.</summary>
    public IReadOnlyList<string> Describe() =>
    [
        Table.Sheet is { } sheet
            ? $"Format: {Format}; workbook, sheet '{TableReader.Excerpt(sheet)}'"
            : $"Format: {Format}; {Table.Encoding}, separator {Words(Table.Separator)}, decimal {Words(Table.DecimalMark)}",
        .. Columns.Select(column => string.Concat(
            $"{column.Role}:",
            column.Number is { } number ? $" column {number}" : "",
            column.Heading == "" ? "" : $" '{TableReader.Excerpt(column.Heading)}'",
            $" in {column.Unit}",
            column.Negated ? ", sign reversed" : "",
            Admittance && column.Role != ColumnRole.Frequency ? ", of the admittance" : "")),
    ];

    private static string Words(Enum value) =>
        value is CellSeparator.SpacedComma ? "spaced comma" : value.ToString().ToLowerInvariant();
}
