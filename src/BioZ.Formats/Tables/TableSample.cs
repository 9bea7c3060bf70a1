namespace BioZ.Formats.Tables;

/// <summary>What the top of a table shows: its decimal mark, and where its numbers begin.</summary>
internal sealed class TableSample
{
    private readonly List<(int Line, bool[] Words)> _numericRows = [];
    private readonly List<int> _lines = [];
    private (int Line, string Text)? _ambiguous;
    private int _points;
    private int _commas;

    public TableSample(IRowSource rows)
    {
        var row = new Cells();
        for (var cells = 0; _lines.Count < TableLimits.SampleRows && cells < TableLimits.SampleLength / 4 && rows.Read(row);)
        {
            cells += row.Count + 1;
            if (row.Count > 0)
            {
                Add(row);
            }
        }

        rows.Rewind();
    }

    public DecimalMark DecideDecimalMark(CellSeparator separator)
    {
        if (_points + _commas > 0 || _ambiguous is not var (line, text))
        {
            return _commas > _points ? DecimalMark.Comma : DecimalMark.Point;
        }

        // Semicolons are what spreadsheets write where the comma is the decimal mark.
        return separator is CellSeparator.Semicolon or CellSeparator.SpacedComma
            ? DecimalMark.Comma
            : throw new InvalidDataException(
                $"Line {line}: the comma in '{text}' may mark decimals or thousands; state the decimal mark, or save without "
                    + "digit grouping.");
    }

    /// <summary>The first row of numbers that has words only where most such rows do, and is followed by another.</summary>
    public int FirstDataLine()
    {
        var wordCounts = _numericRows.SelectMany(row => row.Words.Index().Where(cell => cell.Item)).CountBy(cell => cell.Index)
            .ToDictionary();
        var width = _numericRows.Count == 0 ? 0 : _numericRows.CountBy(row => row.Words.Length).MaxBy(pair => pair.Value).Key;
        var data = _numericRows
            .Where(row =>
                !row.Words.Take(width).Where((word, column) => word && 2 * wordCounts[column] <= _numericRows.Count).Any())
            .Select(row => row.Line).ToHashSet();
        return _lines.Where((line, i) => data.Contains(line) && (i + 1 == _lines.Count || data.Contains(_lines[i + 1])))
            .FirstOrDefault(data.Count > 0 ? data.Min() : int.MaxValue);
    }

    private void Add(Cells row)
    {
        _lines.Add(row.Line);
        var words = new bool[row.Count];
        var hasNumber = false;
        for (var column = 0; column < row.Count; column++)
        {
            var text = row[column];
            var isNumber = row.HoldsNumber(column);
            hasNumber |= isNumber;
            words[column] = !isNumber && !NumberText.IsMissing(text) && !char.IsAsciiDigit(text[0]);
            if (isNumber && row.StoredNumber(column) is null)
            {
                Vote(text, row.Line);
            }
        }

        if (hasNumber)
        {
            _numericRows.Add((row.Line, words));
        }
    }

    private void Vote(ReadOnlySpan<char> text, int line)
    {
        var (point, comma) =
            (NumberText.TryParse(text, DecimalMark.Point, out _), NumberText.TryParse(text, DecimalMark.Comma, out _));
        _points += point && !comma ? 1 : 0;
        _commas += comma && !point ? 1 : 0;
        if (point && comma && text.Contains(','))
        {
            _ambiguous ??= (line, text.ToString());
        }
    }
}
