using BioZ.Formats.Tables;

namespace BioZ.Formats.Signals;

/// <summary>Collects one column of a table, which turns out to hold a signal or words.</summary>
internal sealed class SignalColumn(int column, ColumnTitle title)
{
    private const int MaxWords = 100_000;

    private InvalidDataException? _firstWord;

    public ColumnTitle Title => title;

    public List<float> Values { get; } = [];

    public List<(int Row, string Text)> Words { get; } = [];

    public int Numbers { get; private set; }

    /// <summary>Whether it only numbers the rows.</summary>
    public bool IsCounter => title.IsCounter() && Values.Take(1000).Select((value, row) => value - row).Distinct().Count() == 1;

    public void Add(TableReader table)
    {
        var isNumber = table.TryNumber(column, out var value) && float.IsFinite((float)value);
        if (!isNumber && !table.IsMissing(column) && Words.Count < MaxWords)
        {
            _firstWord ??= table.NotANumber(column);
            Words.Add((Values.Count, table[column].ToString()));
        }

        Numbers += isNumber ? 1 : 0;
        Values.Add(isNumber ? (float)value : float.NaN);
    }

    /// <summary>A word among numbers is a mistake, and not a gap.</summary>
    public void ThrowIfMixed()
    {
        if (_firstWord is not null && (Numbers > Words.Count || (Numbers > 0 && Numbers + Words.Count > Values.Count / 2)))
        {
            throw _firstWord;
        }
    }
}
