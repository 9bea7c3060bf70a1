using System.Text.RegularExpressions;

namespace BioZ.Formats.Tables;

/// <summary>
/// Streams the rows of a table as people really save it: delimited text in any common encoding, separator and decimal mark, or
/// an Excel workbook. Empty rows are skipped. A table that cannot be read raises <see cref="InvalidDataException"/>.
/// </summary>
internal sealed partial class TableReader : IDisposable
{
    private readonly Cells _row = new();
    private readonly IRowSource _rows;
    private readonly TableSample _sample;
    private Stream? _ownedStream;
    private bool _rowIsPending;

    private TableReader(Stream stream, TableOptions options)
    {
        Span<byte> start = stackalloc byte[4];
        stream.Position = 0;
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        _rows = WorkbookRows.Recognises(start) ? new WorkbookRows(stream, options.Sheet) : new TextRows(stream, options);
        _sample = new TableSample(_rows);
        Layout = _rows.Layout with { DecimalMark = options.DecimalMark ?? _sample.DecideDecimalMark(_rows.Layout.Separator) };
    }

    public TableLayout Layout { get; }

    /// <summary>The current row's line in the file, or row in the sheet, from 1.</summary>
    public int Line => _row.Line;

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int CellCount => _row.Count;

    /// <summary>The file ends in this row with no line ending, so the row may have been cut off.</summary>
    public bool RowMayBeCut => _rows.RowIsOpen;

    /// <summary>Empty cells at the end included.</summary>
    public int WrittenCellCount => _row.WrittenCount;

    /// <summary>A cell's text, trimmed and unquoted; empty beyond the row's end. Valid until the next row is read.</summary>
    public ReadOnlySpan<char> this[int column] => _row[column];

    public static TableReader Open(string path, TableOptions? options = null)
    {
        var file = InputFile.Open(path);
        try
        {
            var table = Open(file, options);
            table._ownedStream = file;
            return table;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Reads a whole stream, and leaves it open. One that cannot seek is first copied into memory.</summary>
    public static TableReader Open(Stream stream, TableOptions? options = null) =>
        new(InputFile.Seekable(stream, stream.CanSeek ? TableLimits.MaxFileBytes : TableLimits.MaxStreamBytes), options ?? new());

    /// <summary>Moves to the next row that is not empty.</summary>
    public bool Read()
    {
        if (_rowIsPending)
        {
            _rowIsPending = false;
            return true;
        }

        while (_rows.Read(_row))
        {
            if (_row.Count > 0)
            {
                return _row.Count <= TableLimits.MaxColumns
                    ? true
                    : throw Problem(
                        $"there are more than {TableLimits.MaxColumns} columns; save the table with one sample a row.");
            }
        }

        return false;
    }

    /// <summary>Reads titles, headings and units, so that the next <see cref="Read"/> gives the first row of numbers.</summary>
    public TableHead ReadHead()
    {
        var firstData = _sample.FirstDataLine();
        var above = new List<string[]>();
        while (above.Count < TableLimits.SampleRows && Read() && !(_rowIsPending = Line >= firstData))
        {
            above.Add(CopyCells());
        }

        var units = above.Count > 1 && above[^1].All(Unit().IsMatch) ? Pop(above) : [];
        var headings = above.Count > 0 && (above[^1].Length > 1 || CellCount <= 1) ? Pop(above) : [];
        return new TableHead(headings, units, [.. above.Select(cells => string.Join(' ', cells).Trim())]);
    }

    /// <summary>Goes back to before the first row.</summary>
    public void Rewind()
    {
        _rowIsPending = false;
        _rows.Rewind();
    }

    public string[] CopyCells() => [.. Enumerable.Range(0, CellCount).Select(column => this[column].ToString())];

    /// <summary>False unless the cell holds a finite number.</summary>
    public bool TryNumber(int column, out double value)
    {
        var stored = _row.StoredNumber(column);
        value = stored.GetValueOrDefault();
        return stored is not null || NumberText.TryParse(_row[column], Layout.DecimalMark, out value);
    }

    /// <summary>The cell is empty, or says that there is no value: <c>NaN</c>, <c>NA</c>, <c>#N/A</c>, a dash.</summary>
    public bool IsMissing(int column) => NumberText.IsMissing(_row[column]);

    /// <summary>The cell's number, or NaN where it <see cref="IsMissing"/>. Other text is an error that names the line.</summary>
    public double Number(int column) =>
        TryNumber(column, out var value) ? value : IsMissing(column) ? double.NaN : throw NotANumber(column);

    /// <summary>An error about the current row, to throw: <c>Line 12: </c> and then the cause and the cure.</summary>
    public InvalidDataException Problem(string causeAndCure) =>
        new($"{(Layout.Sheet is null ? "Line" : "Row")} {Line}: {causeAndCure}");

    public void Dispose()
    {
        _rows.Dispose();
        _ownedStream?.Dispose();
    }

    /// <summary>A file's text made short and printable, for a message.</summary>
    public static string Excerpt(ReadOnlySpan<char> text, int length = 40) =>
        string.Concat(text[..Math.Min(text.Length, length)].ToString().Select(letter => char.IsControl(letter) ? ' ' : letter))
        + (text.Length > length ? "…" : "");

    public InvalidDataException NotANumber(int column) => Problem(
        $"'{Excerpt(this[column])}' in column {column + 1} is not a number with a decimal "
        + $"{(Layout.DecimalMark == DecimalMark.Comma ? "comma" : "point")}; correct or remove that row.");

    private static string[] Pop(List<string[]> rows)
    {
        var last = rows[^1];
        rows.RemoveAt(rows.Count - 1);
        return last;
    }

    [GeneratedRegex(@"^'?(|[\[(].*[\])]|[-#%°]|[numµμkKM]?(s|V|A|Hz|[Oo]hms?|\u03A9|\u2126)(/s)?"
        + @"|sec|seconds|mmHg|a\.?u\.?|NU|deg|rad(/s)?|hh:mm.*)'?$")]
    private static partial Regex Unit();
}
