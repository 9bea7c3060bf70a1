using System.Globalization;
using BioZ.Impedance;

namespace BioZ.Web.Runs;

/// <summary>Text of the form <c>KIND[:NAME=VALUE,...]</c>. A value that nothing takes is an error.</summary>
internal sealed class NamedValues
{
    private const int MaxLength = 500;

    private readonly Dictionary<string, string> _values = [];
    private readonly List<string> _known = [];

    public NamedValues(string text)
    {
        if (text.Length > MaxLength)
        {
            throw new FormatException($"An excitation or scan is written in at most {MaxLength} characters.");
        }

        Kind = text.Split(':', 2)[0].Trim().ToLowerInvariant();
        foreach (var pair in text.Split(':', 2).Skip(1).SelectMany(rest => rest.Split(',')))
        {
            if (pair.Split('=', StringSplitOptions.TrimEntries) is not [var name, var value]
                || !_values.TryAdd(name.ToLowerInvariant(), value))
            {
                throw new FormatException($"'{pair}' is not NAME=VALUE, or is given twice. Write as in sweep:from=5k,to=500k.");
            }
        }
    }

    public string Kind { get; }

    public string? Text(string name)
    {
        _known.Add(name);
        return _values.Remove(name, out var value) ? value : null;
    }

    public double? Number(string name, string unit) => Text(name) is { } text ? Quantity.Parse(text, unit) : null;

    public int? Count(string name) => Text(name) is not { } text ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out var count) ? count
        : throw new FormatException($"'{name}' takes a whole number, not '{text}'.");

    /// <summary>Gives what was made of the values, if all were used.</summary>
    public T Complete<T>(T made) => _values.Count == 0
        ? made
        : throw new FormatException($"'{Kind}' has no '{_values.Keys.First()}'. It takes {string.Join(", ", _known)}.");
}
