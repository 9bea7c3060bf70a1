using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Figures;
using BioZ.Analysis.Measures;
using BioZ.Cardio;

namespace BioZ.Analysis.Vitals.Cards;

/// <summary>Turns what the analyses found into results: one each for heart, breath, ICG, pulse wave and sounds.</summary>
internal static class VitalCards
{
    /// <summary>Those that the set-up has.</summary>
    public static IReadOnlyList<MeasureResult> Of(VitalsResult found) =>
    [
        .. new[] { HeartCard.Of(found), BreathCard.Of(found), IcgCard.Of(found), PulseCard.Of(found), SoundCard.Of(found) }
            .Where(card => card.Values.Count > 0),
    ];

    /// <param name="roles">The parts that its values can rest on.</param>
    /// <param name="warning">The analysis' own doubt, if it has one.</param>
    public static MeasureResult Card(
        this VitalsResult found, string title, string method, VitalRole[] roles, IReadOnlyList<MeasuredValue> values,
        IReadOnlyList<Figure> figures, string? warning = null)
    {
        var inputs = values.SelectMany(value => value.Inputs).ToHashSet();
        var used = Array.FindAll(roles, role => found.Signals.TryGetValue(role, out var signal) && inputs.Contains(signal.Id));
        var mismatches = used.Select(role => found.Signals[role].Type.Mismatch(role, found.Signals[role].Title));
        return new(
            title,
            $"{method} Gaps and unusable frames are skipped. An uncertainty is a standard error, plus distance and clock error. "
            + "Waveforms show the last seconds.",
            used.Select(role => found.UsableShares[role]).DefaultIfEmpty().Min(), values)
        {
            Sources = string.Join(" · ", used.Select(role => $"{role.Name()}: {found.Signals[role].Title}")),
            Figures = figures,
            Warnings = [.. mismatches.Append(warning).OfType<string>()],
            Flags = found.Flags,
        };
    }

    /// <summary>The values of a finding; or its reason, under that name; or nothing, if it was not looked for.</summary>
    public static IEnumerable<MeasuredValue> Values<T>(
        this Finding<T>? finding, string name, Func<T, IEnumerable<MeasuredValue>> read)
        where T : class =>
            finding is null ? [] : finding.HasValue ? read(finding.Value) : [MeasuredValue.None(name, finding.Reason)];

    /// <summary>Says which parts the values are worked out from. They are stale as soon as one of those is.</summary>
    public static IEnumerable<MeasuredValue> From(
        this IEnumerable<MeasuredValue> values, VitalsResult found, params VitalRole[] roles)
    {
        string[] inputs = [.. roles.Where(found.Signals.ContainsKey).Select(role => found.Signals[role].Id)];
        return values.Select(value => value with { Inputs = inputs });
    }

    /// <summary>In milliseconds.</summary>
    /// <param name="otherwise">Why there is none.</param>
    public static MeasuredValue Time(string name, Estimate? seconds, string otherwise = "") =>
        seconds is { } found ? MeasuredValue.Of(name, found, "ms", 1000) : MeasuredValue.None(name, otherwise);

    /// <summary>Written with one decimal.</summary>
    public static MeasuredValue Tenths(string name, double value, string unit) =>
        new(name, value, unit) { Text = FormattableString.Invariant($"{value:0.0} {unit}") };
}
