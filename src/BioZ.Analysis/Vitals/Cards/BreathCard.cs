using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Measures;

namespace BioZ.Analysis.Vitals.Cards;

internal static class BreathCard
{
    public static MeasureResult Of(VitalsResult result)
    {
        var (wave, unit) = (result.Line(VitalRole.Breathing), result.UnitOf(VitalRole.Breathing));
        return result.Card(
            "Breath",
            "The heartbeat is modelled and subtracted from the signal, and a breath is marked at each end of inspiration.",
            [VitalRole.Breathing],
            [
                .. result.Breathing.Values("Breathing rate", found =>
                [
                    MeasuredValue.Of("Breathing rate", found.RatePerMin, "/min") with
                    {
                        Quality = found.Quality,
                        Note = result.Basis(found.Breaths, "breaths", LiveWindows.BreathingS),
                    },
                ]).From(result, VitalRole.Breathing),
            ],
            [
                new("Breathing, without the heartbeat", ResultSeries.Time, new("Breathing", unit), wave,
                    result.Marks(wave, "End of inspiration", result.Breaths.Select(breath => breath.TimeS))) { IsWide = true },
                new("Heartbeat in the same signal", ResultSeries.Time, new("Heartbeat", unit),
                    result.Line("Heartbeat", result.HeartbeatWave, 2)) { IsWide = true },
            ]);
    }
}
