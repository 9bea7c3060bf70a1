using System.Runtime.CompilerServices;
using BioZ.Acquisition.Vitals;
using BioZ.Cardio;
using BioZ.Web.Analyses;

namespace BioZ.Web.Vitals.Cards;

/// <summary>One figure in words, or the reason why there is none.</summary>
/// <param name="Quality">From 0 to 1.</param>
/// <param name="Note">What it rests on.</param>
internal sealed record Reading(string Name, string? Value, double? Quality = null, string Note = "", bool IsEstimate = false)
{
    public static Reading None(string name, string reason) => new(name, null, Note: reason);

    /// <summary>The readings of a finding; or its reason, under that name; or nothing, if it was not looked for.</summary>
    public static IEnumerable<Reading> Of<T>(Finding<T>? finding, string name, Func<T, IEnumerable<Reading>> read)
        where T : class => finding is null ? [] : finding.HasValue ? read(finding.Value) : [None(name, finding.Reason)];

    public static Reading Time(string name, Estimate? seconds, string otherwise) =>
        seconds is { } found ? new(name, Show.Milliseconds(found)) : None(name, otherwise);
}

/// <summary>What one panel, or one part of a report, says. All its text is plain text.</summary>
/// <param name="Sources">Which signals it comes from.</param>
/// <param name="Readings">The first with a value is its headline.</param>
internal sealed record VitalCard(string Title, string Sources, IReadOnlyList<Reading> Readings, IReadOnlyList<VitalChart> Charts)
{
    private static readonly ConditionalWeakTable<VitalsResult, VitalCard[]> Made = [];

    public Reading Headline => Readings.FirstOrDefault(reading => reading.Value is not null) ?? Readings[0];

    /// <summary>Those that the set-up has, made once for all who watch.</summary>
    public static IReadOnlyList<VitalCard> Of(VitalsResult found) => Made.GetValue(found, result =>
    [
        .. new[] { HeartCard.Of(result), BreathCard.Of(result), IcgCard.Of(result), PulseCard.Of(result), SoundCard.Of(result) }
            .Where(card => card.Readings.Count > 0)
            .Select(card =>
                card with { Charts = [.. card.Charts.Where(chart => chart.Series.Any(series => series.Points.Count > 0))] }),
    ]);
}
