using System.Globalization;
using BioZ.Analysis;
using BioZ.Analysis.Figures;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Review;

/// <summary>One tone of a track; or one column of a baseband track, as a tone at no frequency.</summary>
/// <param name="Rank">Its place by frequency, which gives its colour.</param>
/// <param name="Source">The module that drives it, if it is a tone of a transfer impedance.</param>
internal readonly record struct ShownTone(int Index, int Rank, double? FrequencyHz, string? Source)
{
    /// <summary>Null unless the track has columns of its own.</summary>
    public TrackColumn? Column { get; init; }

    public ThemeColour Colour => FrequencyHz is null && Column is null ? ThemeColour.Accent : ThemeColours.Series(Rank);

    public string Name => FrequencyHz is { } hertz ? Impedance.Quantity.Format(hertz, "Hz", 5)
        : Column is { Unit: not "" } ? $"{Column.Name} ({Column.Unit})"
        : Column?.Name ?? "";

    /// <summary>With its source, if that is another input's.</summary>
    public string NameIn(SessionOverview session) => Source is null ? Name : $"{Name} from {session.NameOf(Source)}";
}

/// <summary>Which tones of a track are shown, and under what names.</summary>
internal static class ShownTones
{
    /// <summary>By frequency. Of more than <paramref name="most"/>, an even choice with both ends.</summary>
    public static List<ShownTone> AllTones(this Track track, int most) => track.HasOwnColumns
        ? [.. track.Columns.Take(most).Select((column, index) => new ShownTone(index, index, null, null) { Column = column })]
        : track.Kind == TrackKind.Baseband ? [default]
        : Evenly(ByFrequency(track), most);

    public static ShownTone NearestTone(this Track track, double frequencyHz) =>
        Nearest(track.AllTones(int.MaxValue), frequencyHz);

    /// <summary>The tone nearest to the frequency, or else an even choice. Each source of a transfer has its own.</summary>
    public static List<ShownTone> Plotted(this Track track, double? frequencyHz, int most)
    {
        if (track.Kind == TrackKind.Baseband)
        {
            return track.AllTones(most);
        }

        var sources = track.AllTones(int.MaxValue).GroupBy(tone => tone.Source, (_, tones) => tones.ToList())
            .OrderBy(tones => tones[0].Source, StringComparer.Ordinal).ToList();
        var plotted = sources.SelectMany(tones =>
            frequencyHz is { } hertz ? [Nearest(tones, hertz)] : Evenly(tones, Math.Max(1, most / sources.Count)));

        // The ranks of two sources' tones could give them one colour.
        return [.. sources.Count == 1 ? plotted : plotted.Select((tone, rank) => tone with { Rank = rank })];
    }

    public static string Symbol(this TrackQuantity quantity) => quantity switch
    {
        TrackQuantity.Resistance => "R",
        TrackQuantity.Reactance => "X",
        TrackQuantity.Magnitude => "|Z|",
        _ => "Phase",
    };

    /// <summary>Empty for a track with columns of its own, whose names carry their units.</summary>
    public static string UnitOf(this Track track, TrackQuantity quantity) =>
        track.HasOwnColumns ? "" : track.Kind != TrackKind.Baseband && quantity == TrackQuantity.Phase ? "°" : track.Unit;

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

    private static List<ShownTone> ByFrequency(Track track) => [.. track.Tones.Index().OrderBy(each => each.Item.FrequencyHz)
        .Select((each, rank) => new ShownTone(each.Index, rank, each.Item.FrequencyHz, track.SourceOf(each.Index)))];

    private static List<ShownTone> Evenly(List<ShownTone> sorted, int most) => sorted.Count <= most ? sorted :
        [.. Enumerable.Range(0, most)
            .Select(rank => sorted[rank * (sorted.Count - 1) / Math.Max(1, most - 1)] with { Rank = rank })];

    private static ShownTone Nearest(List<ShownTone> tones, double frequencyHz) =>
        tones.MinBy(tone => Math.Abs(Math.Log((tone.FrequencyHz ?? 1) / frequencyHz)));
}
