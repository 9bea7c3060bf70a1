using System.Globalization;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Review;

/// <summary>One tone of a track; or its signal, as tone 0 at no frequency.</summary>
/// <param name="Rank">Its place by frequency, which gives its colour.</param>
internal readonly record struct ShownTone(int Index, int Rank, double? FrequencyHz)
{
    public string Colour => FrequencyHz is null ? "var(--accent)" : $"var(--series-{(Rank % 8) + 1})";

    public string Name => FrequencyHz is { } hertz ? Impedance.Quantity.Format(hertz, "Hz", 5) : "";
}

/// <summary>Which tones of a track are shown, and under what names.</summary>
internal static class ShownTones
{
    /// <summary>By frequency. Of more than <paramref name="most"/>, an even choice with both ends.</summary>
    public static List<ShownTone> AllTones(this Track track, int most)
    {
        var sorted = track.Tones.Index().OrderBy(each => each.Item.FrequencyHz)
            .Select((each, rank) => new ShownTone(each.Index, rank, each.Item.FrequencyHz)).ToList();
        return track.Kind == TrackKind.Baseband ? [default]
            : sorted.Count <= most ? sorted
            : [.. Enumerable.Range(0, most).Select(rank => sorted[rank * (sorted.Count - 1) / (most - 1)] with { Rank = rank })];
    }

    public static ShownTone NearestTone(this Track track, double frequencyHz) =>
        track.AllTones(int.MaxValue).MinBy(tone => Math.Abs(Math.Log((tone.FrequencyHz ?? 1) / frequencyHz)));

    public static string Symbol(this TrackQuantity quantity) => quantity switch
    {
        TrackQuantity.Resistance => "R",
        TrackQuantity.Reactance => "X",
        TrackQuantity.Magnitude => "|Z|",
        _ => "Phase",
    };

    public static string UnitOf(this Track track, TrackQuantity quantity) =>
        track.Kind != TrackKind.Baseband && quantity == TrackQuantity.Phase ? "°" : track.Unit;

    /// <summary>The value, unless it rests on a phase that is flagged as uncertain.</summary>
    public static string Text(this Track track, TrackQuantity quantity, double value, FrameQuality quality, int digits = 6) =>
        quantity != TrackQuantity.Magnitude && quality.HasFlag(FrameQuality.PhaseUncertain)
            ? "withheld"
            : track.Text(quantity, value, digits);

    /// <summary>Only ohms and volts take prefixes: a file's unit may have one already.</summary>
    public static string Text(this Track track, TrackQuantity quantity, double value, int digits = 6) =>
        track.UnitOf(quantity) is var unit && (unit is "Ω" or "V" || !double.IsFinite(value))
            ? Impedance.Quantity.Format(value, unit, digits)
            : $"{value.ToString($"G{digits}", CultureInfo.InvariantCulture)}{(unit == "°" ? "" : " ")}{unit}";
}
