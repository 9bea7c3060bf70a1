using System.Globalization;
using BioZ.Formats.Tables;

namespace BioZ.Formats.Signals;

/// <summary>Collects one column of a table, which turns out to hold a signal or words.</summary>
internal sealed class SignalColumn(int column, ColumnTitle title)
{
    public const int MaxLabels = 100_000;

    private readonly List<(int Row, string Text)> _words = [];
    private InvalidDataException? _firstWord;

    public ColumnTitle Title => title;

    public List<float> Values { get; } = [];

    public int Words { get; private set; }

    public int Numbers { get; private set; }

    /// <summary>Whether it has words, and in at most half of the rows.</summary>
    public bool HoldsLabels => Words > 0 && Words <= Values.Count / 2;

    /// <summary>The first <see cref="MaxLabels"/> cells that are not empty. A number among words is an event's code.</summary>
    public IEnumerable<(int Row, string Text)> Labels => Values.Index().Where(cell => !float.IsNaN(cell.Item)).Take(MaxLabels)
        .Select(cell => (Row: cell.Index, Text: cell.Item.ToString(CultureInfo.InvariantCulture)))
        .Concat(_words).OrderBy(label => label.Row).Take(MaxLabels);

    /// <summary>Whether it only numbers the rows.</summary>
    public bool IsCounter => title.IsCounter() && Values.Take(1000).Select((value, row) => value - row).Distinct().Count() == 1;

    public void Add(TableReader table)
    {
        var isNumber = table.TryNumber(column, out var value) && float.IsFinite((float)value);
        if (!isNumber && !table.IsMissing(column) && ++Words <= MaxLabels)
        {
            _firstWord ??= table.NotANumber(column);
            _words.Add((Values.Count, table[column].ToString()));
        }

        Numbers += isNumber ? 1 : 0;
        Values.Add(isNumber ? (float)value : float.NaN);
    }

    /// <summary>A word among numbers is a mistake, and not a gap.</summary>
    public void ThrowIfMixed()
    {
        if (_firstWord is not null && (Numbers > Words || (Numbers > 0 && Numbers + Words > Values.Count / 2)))
        {
            throw _firstWord;
        }
    }
}
