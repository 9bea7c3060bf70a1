using System.Globalization;

namespace BioZ.Impedance.Planning;

/// <summary>The electrodes of a switch matrix, numbered from 1, that one input drives and senses.</summary>
/// <remarks>Sensing on a driven electrode is allowed: that is a two- or three-electrode measurement.</remarks>
public sealed record ElectrodePattern(int SourcePlus, int SourceMinus, int SensePlus, int SenseMinus)
{
    public const int MaxElectrodes = 256;

    /// <summary>Four in a row for each input, the outer two driven: 1 to 4 for the first, 5 to 8 for the next.</summary>
    public static ElectrodePattern InRow(int input) => new((4 * input) - 3, 4 * input, (4 * input) - 2, (4 * input) - 1);

    /// <summary>Reads <c>SOURCE+,SOURCE-,SENSE+,SENSE-</c>, such as <c>1,4,2,3</c>.</summary>
    public static ElectrodePattern Parse(string text) =>
        Array.ConvertAll(
            text.Split(',', 5), word => int.TryParse(word, CultureInfo.InvariantCulture, out var number) ? number : 0)
            is [> 0 and var sourcePlus, > 0 and var sourceMinus, > 0 and var sensePlus, > 0 and var senseMinus]
            ? new ElectrodePattern(sourcePlus, sourceMinus, sensePlus, senseMinus)
            : throw new FormatException(
                $"'{text[..Math.Min(text.Length, 40)]}' is not an electrode pattern: give the two that are driven and "
                + "the two that sense, such as 1,4,2,3.");

    /// <summary>Why these patterns of one module's driven inputs cannot be used at once, or null if they can.</summary>
    public static string? Objection(IReadOnlyList<ElectrodePattern> together, int electrodes)
    {
        var joined = together.SelectMany(pattern => new[] { pattern.SourcePlus, pattern.SourceMinus }.Distinct())
            .CountBy(electrode => electrode).FirstOrDefault(each => each.Value > 1);
        return together.Select(pattern => pattern.Objection(electrodes)).FirstOrDefault(objection => objection is not null)
            ?? (joined.Value > 1 ? $"Electrode {joined.Key} would join two sources. Give each source its own pair." : null);
    }

    /// <summary>Why a matrix with so many electrodes cannot take it, or null if it can.</summary>
    public string? Objection(int electrodes) =>
        Electrodes().Any(electrode => electrode < 1 || electrode > electrodes)
            ? $"The pattern '{this}' names an electrode that is not there. Use 1 to {electrodes}."
        : SourcePlus == SourceMinus ? $"Electrode {SourcePlus} would short the source. Drive two different electrodes."
        : SensePlus == SenseMinus ? $"Electrode {SensePlus} would short the input. Sense on two different electrodes."
        : null;

    public IReadOnlyList<int> Electrodes() => [SourcePlus, SourceMinus, SensePlus, SenseMinus];

    public override string ToString() =>
        FormattableString.Invariant($"drive {SourcePlus}-{SourceMinus}, sense {SensePlus}-{SenseMinus}");
}
