using BioZ.Formats.Tables;

namespace BioZ.Formats.Spectra;

/// <summary>The rows of numbers under one row of headings, split into sweeps.</summary>
internal sealed class ColumnBlock(SpectrumImport import, ColumnChoice choice, string label)
{
    private readonly TableReader _table = import.Table;
    private readonly PointScale _scale = new(import, choice.Roles, [.. choice.Columns.Select(choice.HeadingOf)], choice.Columns);
    private readonly int _lastColumn = choice.Columns.Max();
    private readonly CutRowGuard _guard = new(import);
    private readonly Dictionary<string, Sweep> _sweeps = [];
    private int _width = choice.Headings.Length;
    private string? _skippedText;

    public ColumnChoice Choice => choice;

    public bool IsEmpty => _sweeps.Count == 0;

    /// <summary>False if the row has no number where the frequency stands.</summary>
    public bool TryReadRow()
    {
        if (!_table.TryNumber(choice.Columns[0], out var frequency))
        {
            return NumberText.IsNumber(_table[choice.Columns[0]]) ? throw _table.NotANumber(choice.Columns[0]) : false;
        }

        if (!_guard.IsWhole(_lastColumn))
        {
            return true;
        }

        if (IsEmpty)
        {
            Begin();
        }

        // Decimal commas in a comma-separated file, or headings of several words, would shift every column unnoticed.
        if ((_table.CellCount > _width && _table.Layout.Sheet is null && _table.TryNumber(_width, out _))
            || (IsEmpty && _table.CellCount < _width && _table.Layout.Separator == CellSeparator.Spaces))
        {
            throw _table.Problem($"there are {_table.CellCount} cells where the table has {_width} columns; check its separator "
                + "and decimal mark.");
        }

        if (_skippedText is not null)
        {
            import.Warn(_skippedText);
            _skippedText = null;
        }

        var (first, second) = (_table.Number(choice.Columns[1]), _table.Number(choice.Columns[2]));
        import.Add(SweepFor(_scale.Convert(frequency, first, second).Hertz), _scale, frequency, first, second);
        return true;
    }

    /// <summary>Passes over a row with no frequency. Notes after the table need no warning; anything like a point does.</summary>
    public void Skip(string text)
    {
        var warning = _table.Problem($"left out, because its frequency is not a number: '{TableReader.Excerpt(text)}'.").Message;
        if (_table.RowMayBeCut && StartsWithDigit(text))
        {
            import.LeaveOutCutRow();
        }
        else if (choice.Columns.Skip(1).Any(column => StartsWithDigit(_table[column].TrimStart("+-"))))
        {
            import.Warn(warning);
        }
        else if (!IsEmpty)
        {
            _skippedText ??= warning;
        }
    }

    private static bool StartsWithDigit(ReadOnlySpan<char> text) => text is [>= '0' and <= '9', ..];

    private void Begin()
    {
        _width = _width == 0 ? _table.CellCount : _width;
        import.Headings = [.. choice.Headings.Select(heading => heading.Text)];
        var rivals = choice.Headings.Count(heading => heading.Role == choice.Roles[1] && !heading.IsVague);
        if (rivals > 1 && !import.Options.Columns.ContainsKey(choice.Roles[1]))
        {
            import.Warn($"{rivals} sets of columns hold impedances and the first was read; choose the columns to read another.");
        }
    }

    private string KeyPart(int column) => _table.TryNumber(column, out var number)
        ? FormattableString.Invariant($"{choice.Headings[column].Text} {number}")
        : $"{choice.Headings[column].Text} {_table[column]}";

    private Sweep SweepFor(double hertz)
    {
        var key = choice.KeyColumns.Length == 0 ? "" : string.Join(", ", choice.KeyColumns.Select(KeyPart));
        if (!_sweeps.TryGetValue(key, out var sweep) || (hertz > 0 && sweep.RestartsAt(hertz, import.Format.JoinsBlocks)))
        {
            _sweeps[key] = sweep = import.StartSweep(key == "" ? label : key);
        }

        return sweep;
    }
}
