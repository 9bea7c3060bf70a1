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

    /// <summary>How many beats or breaths a figure is from, and live, from how long a stretch.</summary>
    public static string Basis(this VitalsResult result, int count, string things, int liveS) =>
        $"{count} {things}{(result.IsLive ? $" in the last {(liveS > 90 ? $"{liveS / 60} min" : $"{liveS} s")}" : "")}.";
}
