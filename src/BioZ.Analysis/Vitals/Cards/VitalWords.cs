using BioZ.Acquisition.Vitals;
using BioZ.Cardio;

namespace BioZ.Analysis.Vitals.Cards;

/// <summary>What a figure rests on, in words.</summary>
internal static class VitalWords
{
    public static string Millimetres(Estimate metres) =>
        FormattableString.Invariant($"{1000 * metres.Value:0.###} ± {1000 * metres.Uncertainty:0.###} mm");

    /// <summary>The distances that a figure rests on, each saying if it is only assumed.</summary>
    public static string Describe(this VitalsSetup setup, params VitalDistance[] distances) =>
        string.Join(' ', distances.Select(distance => $"{distance.Name()}: {Millimetres(setup.DistanceM(distance)!.Value)}"
            + (setup.DistancesM.ContainsKey(distance) ? "." : ", assumed.")));

    public static string Sources(this VitalsResult result, params VitalRole[] roles) =>
        string.Join(
            " · ", roles.Where(result.Signals.ContainsKey).Select(role => $"{role.Name()}: {result.Signals[role].Title}"));

    public static IEnumerable<Reading> From(this IEnumerable<Reading> readings, params VitalRole[] roles) =>
        readings.Select(reading => reading with { Roles = roles });

    /// <summary>How many beats or breaths a figure is from, and live, from how long a stretch.</summary>
    public static string Basis(this VitalsResult result, int count, string things, int liveS) =>
        $"{count} {things}{(result.IsLive ? $" in the last {(liveS > 90 ? $"{liveS / 60} min" : $"{liveS} s")}" : "")}.";

    public static string PerMinute(double rate) => FormattableString.Invariant($"{rate:0.0} /min");

    public static string Velocity(Estimate metresPerS) => Show.Value(metresPerS, "m/s");
}
