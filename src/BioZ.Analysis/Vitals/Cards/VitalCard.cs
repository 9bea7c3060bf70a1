using System.Runtime.CompilerServices;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Figures;
using BioZ.Cardio;

namespace BioZ.Analysis.Vitals.Cards;

/// <summary>One figure in words, or the reason why there is none.</summary>
/// <param name="Quality">From 0 to 1.</param>
/// <param name="Note">What it rests on.</param>
internal sealed record Reading(string Name, string? Value, double? Quality = null, string Note = "", bool IsEstimate = false)
{
    /// <summary>The parts whose signals it is worked out from. It is stale as soon as one of them is.</summary>
    public VitalRole[] Roles { get; init; } = [];

    public static Reading None(string name, string reason) => new(name, null, Note: reason);

    /// <summary>The readings of a finding; or its reason, under that name; or nothing, if it was not looked for.</summary>
    public static IEnumerable<Reading> Of<T>(Finding<T>? finding, string name, Func<T, IEnumerable<Reading>> read)
        where T : class => finding is null ? [] : finding.HasValue ? read(finding.Value) : [None(name, finding.Reason)];

    public static Reading Time(string name, Estimate? seconds, string otherwise) =>
        seconds is { } found ? new(name, Show.Milliseconds(found)) : None(name, otherwise);
}

/// <summary>What one panel, or one part of a report, says. All its text is plain text.</summary>
/// <param name="Sources">Which signals it comes from.</param>
internal sealed record VitalCard(string Title, string Sources, IReadOnlyList<Reading> Readings, IReadOnlyList<Figure> Charts)
{
    private static readonly ConditionalWeakTable<VitalsResult, VitalCard[]> Made = [];

    /// <summary>The first reading with a value. Live it is always the very first, so that a tile keeps its meaning.</summary>
    public Reading Headline { get; private init; } = null!;

    /// <summary>Why its figures may be wrong although they look good.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Those that the set-up has, made once for all who watch.</summary>
    public static IReadOnlyList<VitalCard> Of(VitalsResult found) => Made.GetValue(found, result =>
    [
        .. new[] { HeartCard.Of(result), BreathCard.Of(result), IcgCard.Of(result), PulseCard.Of(result), SoundCard.Of(result) }
            .Where(card => card.Readings.Count > 0)
            .Select(card => card with
            {
                Headline = card.Readings.FirstOrDefault(each => result.IsLive || each.Value is not null) ?? card.Readings[0],
                Warnings = [.. card.Mismatches(result), .. card.Warnings],
                Charts = [.. card.Charts.Where(chart => !chart.IsEmpty)],
            }),
    ]);

    private IEnumerable<string> Mismatches(VitalsResult result) =>
        Readings.SelectMany(reading => reading.Roles).Distinct()
            .Select(role => result.Signals.TryGetValue(role, out var signal) ? signal.Type.Mismatch(role, signal.Title) : null)
            .OfType<string>();
}
