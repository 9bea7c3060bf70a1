using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Figures;
using BioZ.Cardio.Variability;
using static System.FormattableString;

namespace BioZ.Analysis.Vitals.Cards;

internal static class HeartCard
{
    private const int MostDots = 1500;

    public static VitalCard Of(VitalsResult result)
    {
        var ecg = result.Line(VitalRole.Ecg);
        var (tachogram, pairs) = (result.Variability?.Value?.Tachogram ?? [], result.Variability?.Value?.Poincare ?? []);
        var spectrum = result.Variability?.Value?.Spectrum.Value;
        return new VitalCard(
            "Heart",
            result.Sources(VitalRole.Ecg),
            [
                .. Reading.Of(result.Heart, "Heart rate", heart => [new(
                    "Heart rate", VitalWords.PerMinute(heart.HeartRatePerMin), heart.Quality,
                    result.Basis(heart.Beats, "beats", LiveWindows.RateS))]).From(VitalRole.Ecg),
                .. Reading.Of(result.Variability, "Variability", found => Variability(result, found)).From(VitalRole.Ecg),
            ],
            [
                new("ECG", ResultSeries.Time, new("ECG", result.UnitOf(VitalRole.Ecg)), ecg,
                    result.Marks(ecg, "R wave", result.RWaves.Where(beat => beat.IsTypical).Select(beat => beat.TimeS)),
                    result.Marks(ecg, "Other shape", result.RWaves.Where(beat => !beat.IsTypical).Select(beat => beat.TimeS), 3),
                    result.Marks(ecg, "Pacemaker pulse, removed", result.PacemakerPulsesS, 2)) { IsWide = true },
                new("Tachogram", ResultSeries.Time, new("Interval", "ms"),
                    ResultSeries.Dots("Normal", Intervals(isNormal: true), 0),
                    ResultSeries.Dots("Left out", Intervals(isNormal: false))),
                new("Poincaré plot", new("Interval", "ms"), new("Next interval", "ms"), ResultSeries.Dots("Pairs", Thinned(pairs), 0))
                    { HasEqualScales = true },
                new("Spectrum of the intervals", new("Frequency", "Hz"), new("Density", "ms²/Hz"),
                    ResultSeries.Line("Density", [.. spectrum?.FrequencyHz.Zip(spectrum.DensityMs2PerHz) ?? []])),
            ]);

        // Of too many, the shortest and the longest of each stretch.
        IEnumerable<(double, double)> Intervals(bool isNormal) => Thinning.Of(
            [.. tachogram.Where(each => each.IsNormal == isNormal).Select(each => (result.OriginS + each.TimeS, each.IntervalMs))],
            MostDots / 2);
    }

    /// <summary>One pair from each square of a grid that is just coarse enough, so that the outline stays.</summary>
    private static IEnumerable<(double, double)> Thinned(IReadOnlyList<IntervalPair> pairs)
    {
        for (var gridMs = 1.0; pairs.Count > MostDots; gridMs *= 1.5)
        {
            pairs = [.. pairs.DistinctBy(pair => (Math.Floor(pair.FirstMs / gridMs), Math.Floor(pair.NextMs / gridMs)))];
        }

        return pairs.Select(pair => (pair.FirstMs, pair.NextMs));
    }

    private static IEnumerable<Reading> Variability(VitalsResult result, HeartRateVariability found) =>
    [
        new("SDNN", Show.Value(found.SdnnMs, "ms"), found.Quality,
            result.Basis(found.Tachogram.Count(each => each.IsNormal), "normal intervals", LiveWindows.VariabilityS)),
        new("RMSSD", Show.Value(found.RmssdMs, "ms")),
        new("pNN50", Invariant($"{found.Pnn50Percent:0.0} %"),
            Note: "Successive differences over 50 ms, as a share of all normal intervals."),
        new("SD1, SD2", Invariant($"{found.Sd1Ms:0.0}, {found.Sd2Ms:0.0} ms")),
        .. Reading.Of(found.Spectrum, "Spectral bands", bands =>
            [Band("VLF", bands.VeryLowMs2, "four and a half"), Band("LF", bands.LowMs2, "two"),
                Band("HF", bands.HighMs2, "one")]),
    ];

    private static Reading Band(string name, double? powerMs2, string minutes) => powerMs2 is { } power
        ? new($"{name} power", Show.Value(power, "ms²"))
        : Reading.None($"{name} power", $"Needs {minutes} minutes of normal intervals.");
}
