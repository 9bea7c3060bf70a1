using System.Globalization;
using BioZ.Formats.Tables;

namespace BioZ.Formats.Spectra;

/// <summary>Reads every format that has one point a row: tables under headings, among any other text.</summary>
internal sealed class ColumnTable(SpectrumImport import)
{
    private readonly TableReader _table = import.Table;
    private readonly SpectrumFormat _format = import.Format;
    private readonly SortedDictionary<int, string> _label = [];
    private ColumnBlock? _block;
    private bool _foundTable;
    private int _declaredPoints;

    public void Read()
    {
        ReadRows();
        if (!_foundTable && _format == SpectrumFormat.Plain)
        {
            _table.Rewind();
            StartWithoutKnownHeadings(_table.ReadHead());
            ReadRows();
        }
        else if (!_foundTable && import.Options.Columns.Count > 0)
        {
            throw new InvalidDataException(
                "No row of headings has the chosen columns: check their spelling, or give their numbers.");
        }

        if (_declaredPoints > import.PointCount)
        {
            import.Warn(
                $"The file declares {_declaredPoints} points and holds {import.PointCount}: the run may have been aborted.");
        }
    }

    private void ReadRows()
    {
        // A plain table with no headings near its top has none, and a large file of something else is refused quickly.
        var searchRows = _format == SpectrumFormat.Plain ? TableLimits.SampleRows : int.MaxValue;
        for (var rows = 0; (_foundTable || rows < searchRows) && _table.Read(); rows++)
        {
            _block = _format.EndsTable(_table[0]) ? null : _block;
            if (_block?.TryReadRow() != true)
            {
                ReadText();
            }
        }
    }

    private void ReadText()
    {
        var (cells, text) = (_table.CopyCells(), SpectrumFormat.TextOf(_table));
        var isWords = 2 * cells.Count(cell => NumberText.IsNumber(cell)) < cells.Length;
        if (_format.TableStart is var (pattern, columns))
        {
            if (SpectrumFormat.Match(text, pattern).Success)
            {
                Start(ColumnChoice.Find(import, [], columns));
                return;
            }
        }
        else if (isWords && cells.Length >= 3 && MayBeHeadings(cells) && ColumnChoice.Find(import, cells) is { } choice)
        {
            Start(choice);
            return;
        }

        if (_block is { IsEmpty: true } && _block.Choice.WithUnits(cells) is { } withUnits)
        {
            Start(withUnits);
        }
        else if (!ReadRemark(text))
        {
            _block?.Skip(text);
        }
    }

    /// <summary>Numbers alone do not tell which row holds the headings, so an instrument's own headings must.</summary>
    private bool MayBeHeadings(string[] cells) => import.Options.Columns.Values.Count(name => name.All(char.IsAsciiDigit)) < 3
        || (_format != SpectrumFormat.Plain && cells.Any(cell => Heading.Parse(cell).Role == ColumnRole.Frequency)
            && cells.Any(cell => Heading.Parse(cell).Role > ColumnRole.Frequency));

    private bool ReadRemark(string text)
    {
        if (SpectrumFormat.Match(text, _format.Aborted).Success)
        {
            import.Warn("The run was aborted; the points measured until then were read.");
        }

        if (SpectrumFormat.Match(text, _format.DeclaredPoints) is { Success: true } declared)
        {
            _declaredPoints = int.Parse(declared.Groups[1].Value, CultureInfo.InvariantCulture);
        }

        // A name may hold commas, at which the row was split.
        var whole = _table.Layout.Separator == CellSeparator.Comma ? string.Join(',', _table.CopyCells()) : text;
        var label = SpectrumFormat.Match(whole, _format.Label);
        foreach (var (part, group) in label.Groups.Values.Index().Skip(1).Where(each => each.Item.Success))
        {
            _label[part] = group.Value;
        }

        return label.Success;
    }

    private void Start(ColumnChoice? choice)
    {
        _foundTable = true;
        _block = new ColumnBlock(
            import,
            choice ?? throw _table.Problem(
                "the chosen columns were not found; give three different ones, by heading or by number from 1."),
            string.Join(", ", _label.Values));
    }

    private void StartWithoutKnownHeadings(TableHead head)
    {
        var width = _table.CellCount;
        if (width == 0 || !Enumerable.Range(0, width).Any(column => _table.TryNumber(column, out _)))
        {
            return;
        }

        var headings = head.Headings.Count >= width ? head.Headings : [];
        if (import.Options.Columns.Count == 0 && (headings.Count > 0 || width != 3))
        {
            throw _table.Problem(headings.Count > 0
                ? $"the headings above ({TableReader.Excerpt(string.Join(", ", headings), 120)}) do not name a frequency "
                    + "with real and imaginary part, or with magnitude and phase; choose those columns."
                : $"a table with no headings needs 3 columns (frequency, real, imaginary) and this has {width}; choose "
                    + "the columns.");
        }

        var choice = ColumnChoice.Find(import, headings) ?? ColumnChoice.Find(import, headings, [0, 1, 2]);
        Start(choice?.WithUnits([.. head.Units]) ?? choice);
    }
}
