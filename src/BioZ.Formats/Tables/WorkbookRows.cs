using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace BioZ.Formats.Tables;

/// <summary>The rows of one sheet of an Excel workbook.</summary>
internal sealed class WorkbookRows : IRowSource
{
    private readonly IExcelDataReader _reader;
    private readonly int _sheet;
    private int _line;

    // ExcelDataReader asks for Windows-1252 whatever the workbook holds.
    static WorkbookRows() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public WorkbookRows(Stream stream, string? sheet)
    {
        if (Guarded(() => UnpackedBytes(stream)) > TableLimits.MaxUnpackedWorkbookBytes)
        {
            throw new InvalidDataException(
                $"The workbook unpacks to more than the limit of {TableLimits.MaxUnpackedWorkbookBytes >> 20} MiB: save the "
                    + "sheet as CSV.");
        }

        stream.Position = 0;
        _reader = Guarded(
            () => ExcelReaderFactory.CreateOpenXmlReader(stream, new ExcelReaderConfiguration { LeaveOpen = true }));
        var sheets = Guarded(ListSheets);
        _sheet = sheet is null
            ? Math.Max(0, sheets.FindIndex(each => each.HasNumbers))
            : sheets.FindIndex(each => string.Equals(each.Name, sheet, StringComparison.OrdinalIgnoreCase));
        if (_sheet < 0)
        {
            throw new InvalidDataException(
                $"The workbook has no sheet '{sheet}': choose from {string.Join(", ", sheets.Select(s => s.Name))}.");
        }

        var others = sheets.Where((each, index) => each.HasNumbers && index != _sheet).Select(each => each.Name);
        Layout = new TableLayout(null, CellSeparator.None, default, sheets[_sheet].Name, [.. others]);
        Rewind();
    }

    public TableLayout Layout { get; }

    public bool RowIsOpen => false;

    public static bool Recognises(ReadOnlySpan<byte> start) => start.StartsWith("PK\u0003\u0004"u8);

    public bool Read(Cells row) => Guarded(() =>
    {
        if (!_reader.Read())
        {
            return false;
        }

        row.Start(++_line);
        for (var column = 0; column < _reader.FieldCount; column++)
        {
            var value = _reader.GetValue(column);
            var text = value is DateTime time
                ? time.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture)
                : Convert.ToString(value, CultureInfo.InvariantCulture);
            row.Add(text, value is double number && double.IsFinite(number) ? number : null);
        }

        return true;
    });

    public void Rewind() => _line = Guarded(() =>
    {
        _reader.Reset();
        for (var skipped = 0; skipped < _sheet; skipped++)
        {
            _reader.NextResult();
        }

        return 0;
    });

    public void Dispose() => _reader.Dispose();

    private static double UnpackedBytes(Stream stream)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        return archive.Entries.Sum(entry => (double)entry.Length);
    }

    /// <summary>A damaged workbook makes the library throw exceptions of any type.</summary>
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            throw new InvalidDataException("The file is not a readable Excel workbook: save it again as .xlsx or CSV.", failure);
        }
    }

    private List<(string Name, bool HasNumbers)> ListSheets()
    {
        var sheets = new List<(string, bool)>();
        var row = new Cells();
        do
        {
            var numericRows = 0;
            for (var read = 0; read < TableLimits.SampleRows && numericRows < 3 && Read(row); read++)
            {
                var numbers = Enumerable.Range(0, row.Count).Count(row.HoldsNumber);
                numericRows += numbers > 1 || (numbers == 1 && row.Count == 1) ? 1 : 0;
            }

            sheets.Add((_reader.Name, numericRows == 3));
        }
        while (_reader.NextResult());
        return sheets;
    }
}
