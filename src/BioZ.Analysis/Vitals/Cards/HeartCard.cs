using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Figures;
using BioZ.Analysis.Measures;
using BioZ.Cardio.Variability;

namespace BioZ.Analysis.Vitals.Cards;

internal static class HeartCard
{
    private const int MostDots = 1500;

    public static MeasureResult Of(VitalsResult result)
    {
        var ecg = result.Line(VitalRole.Ecg);
        var (tachogram, pairs) = (result.Variability?.Value?.Tachogram ?? [], result.Variability?.Value?.Poincare ?? []);
        var spectrum = result.Variability?.Value?.Spectrum.Value;
        return result.Card(
            "Heart",
            "R waves are found in the ECG's energy between 8 and 26 Hz. Variability is of the normal intervals, and its spectrum "
            + "is Lomb-Scargle's.",
            [VitalRole.Ecg],
            [
                .. result.Heart.Values("Heart rate", heart => [VitalCards.Tenths("Heart rate", heart.HeartRatePerMin, "/min") with
                {
                    Quality = heart.Quality,
                    Note = result.Basis(heart.Beats, "beats", LiveWindows.RateS),
                }]).From(result, VitalRole.Ecg),
                .. result.Variability.Values("Variability", found => Variability(result, found)).From(result, VitalRole.Ecg),
            ],
            [
                new("ECG", ResultSeries.Time, new("ECG", result.UnitOf(VitalRole.Ecg)), ecg,
                    result.Marks(ecg, "R wave", result.RWaves.Where(beat => beat.IsTypical).Select(beat => beat.TimeS)),
                    result.Marks(ecg, "Other shape", result.RWaves.Where(beat => !beat.IsTypical).Select(beat => beat.TimeS), 3),
                    result.Marks(ecg, "Pacemaker pulse, removed", result.PacemakerPulsesS, 2)) { IsWide = true },
                new("Tachogram", ResultSeries.Time, new("Interval", "ms"),
                    ResultSeries.Dots("Normal", Intervals(isNormal: true), 0),
                    ResultSeries.Dots("Left out", Intervals(isNormal: false))),
                new("Poincaré plot", new("Interval", "ms"), new("Next interval", "ms"),
                    ResultSeries.Dots("Pairs", Thinned(pairs), 0))
                    { HasEqualScales = true },
                new("Spectrum of the intervals", new("Frequency", "Hz"), new("Density", "ms²/Hz"),
                    ResultSeries.Line("Density", [.. spectrum?.FrequencyHz.Zip(spectrum.DensityMs2PerHz) ?? []])),
            ]);

        // Of too many, the shortest and the longest of each stretch.
        IEnumerable<(double, double)> Intervals(bool isNormal) => Thinning.Of(
            [.. tachogram.Where(each => each.IsNormal == isNormal)
                .Select(each => (result.OriginS + each.TimeS, each.IntervalMs))],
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

    private static IEnumerable<MeasuredValue> Variability(VitalsResult result, HeartRateVariability found) =>
    [
        MeasuredValue.Of("SDNN", found.SdnnMs, "ms") with
        {
            Quality = found.Quality,
            Note = result.Basis(found.Tachogram.Count(each => each.IsNormal), "normal intervals", LiveWindows.VariabilityS),
        },
        MeasuredValue.Of("RMSSD", found.RmssdMs, "ms"),
        VitalCards.Tenths("pNN50", found.Pnn50Percent, "%") with
        {
            Note = "Successive differences over 50 ms, as a share of all normal intervals.",
        },
        VitalCards.Tenths("SD1", found.Sd1Ms, "ms"),
        VitalCards.Tenths("SD2", found.Sd2Ms, "ms"),
        .. found.Spectrum.Values("Spectral bands", bands =>
            [Band("VLF", bands.VeryLowMs2, "four and a half"), Band("LF", bands.LowMs2, "two"),
                Band("HF", bands.HighMs2, "one")]),
    ];

    private static MeasuredValue Band(string name, double? powerMs2, string minutes) => powerMs2 is { } power
        ? new($"{name} power", power, "ms²")
        : MeasuredValue.None($"{name} power", $"Needs {minutes} minutes of normal intervals.");
}
