namespace BioZ.Formats.Tables;

/// <summary>The cells of one row, in buffers that the next row reuses.</summary>
internal sealed class Cells
{
    private readonly List<(int Start, int Length, double? Value)> _cells = [];
    private char[] _text = new char[1024];
    private int _used;

    /// <summary>Up to the last cell that is not empty.</summary>
    public int Count { get; private set; }

    /// <summary>Empty cells at the end included.</summary>
    public int WrittenCount => _cells.Count;

    public int Line { get; private set; }

    public ReadOnlySpan<char> this[int column] =>
        (uint)column < Count ? _text.AsSpan(_cells[column].Start, _cells[column].Length) : default;

    /// <summary>The value of a cell that a workbook stores as a number.</summary>
    public double? StoredNumber(int column) => (uint)column < Count ? _cells[column].Value : null;

    public bool HoldsNumber(int column) => StoredNumber(column) is not null || NumberText.IsNumber(this[column]);

    public void Start(int line)
    {
        _cells.Clear();
        (Line, Count, _used) = (line, 0, 0);
    }

    public void Add(ReadOnlySpan<char> text, double? value = null)
    {
        text = text.Trim();
        if (_used + text.Length > _text.Length)
        {
            Array.Resize(ref _text, 2 * (_used + text.Length));
        }

        text.CopyTo(_text.AsSpan(_used));
        _cells.Add((_used, text.Length, value));
        _used += text.Length;
        Count = text.IsEmpty ? Count : _cells.Count;
    }

    /// <summary>Splits a line. A quote that does not enclose a whole cell is ordinary text, as in <c>Z"/ohm</c>.</summary>
    public void Split(ReadOnlySpan<char> text, CellSeparator separator, int line)
    {
        Start(line);
        while (true)
        {
            text = separator == CellSeparator.Spaces ? text.TrimStart() : text.TrimStart(' ');
            var closing = ClosingQuote(text);
            var end = closing + 1 + NextSeparator(text[(closing + 1)..], separator);
            if (closing > 0 && text[(closing + 1)..end].IsWhiteSpace())
            {
                var inner = text[1..closing];
                Add(inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner);
            }
            else
            {
                end = closing > 0 ? NextSeparator(text, separator) : end;
                Add(text[..end]);
            }

            if (end == text.Length || _cells.Count > TableLimits.MaxColumns)
            {
                Count = end == text.Length || text[end..].Trim(",;|\t ").IsEmpty ? Count : _cells.Count;
                return;
            }

            text = text[(end + 1)..];
        }
    }

    /// <summary>Where the quote that opens the text is closed, or -1.</summary>
    private static int ClosingQuote(ReadOnlySpan<char> text)
    {
        for (var i = 1; i < text.Length && text[0] == '"'; i++)
        {
            if (text[i] == '"' && (++i == text.Length || text[i] != '"'))
            {
                return i - 1;
            }
        }

        return -1;
    }

    private static int NextSeparator(ReadOnlySpan<char> text, CellSeparator separator)
    {
        var at = separator switch
        {
            CellSeparator.Tab => text.IndexOf('\t'),
            CellSeparator.Semicolon => text.IndexOf(';'),
            CellSeparator.Comma => text.IndexOf(','),
            CellSeparator.SpacedComma => NextSpacedComma(text),
            CellSeparator.Bar => text.IndexOf('|'),
            CellSeparator.Spaces => text.IndexOfAny(' ', '\t'),
            _ => -1,
        };
        return at < 0 ? text.Length : at;
    }

    private static int NextSpacedComma(ReadOnlySpan<char> text)
    {
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == ','
                && !(i > 0 && i + 1 < text.Length && char.IsAsciiDigit(text[i - 1]) && char.IsAsciiDigit(text[i + 1])))
            {
                return i;
            }
        }

        return -1;
    }
}
