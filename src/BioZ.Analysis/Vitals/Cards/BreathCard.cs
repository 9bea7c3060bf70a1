using BioZ.Acquisition.Vitals;

namespace BioZ.Analysis.Vitals.Cards;

internal static class BreathCard
{
    public static VitalCard Of(VitalsResult result)
    {
        var (wave, unit) = (result.Line(VitalRole.Breathing), result.UnitOf(VitalRole.Breathing));
        return new VitalCard(
            "Breath",
            result.Sources(VitalRole.Breathing),
            [
                .. Reading.Of(result.Breathing, "Breathing rate", found => [new(
                    "Breathing rate", Show.Value(found.RatePerMin, "/min"), found.Quality,
                    result.Basis(found.Breaths, "breaths", LiveWindows.BreathingS))]).From(VitalRole.Breathing),
            ],
            [
                new("Breathing, without the heartbeat", ResultSeries.Time, new("Breathing", unit), wave,
                    result.Marks(wave, "End of inspiration", result.Breaths.Select(breath => breath.TimeS))) { IsWide = true },
                new("Heartbeat in the same signal", ResultSeries.Time, new("Heartbeat", unit),
                    result.Line("Heartbeat", result.HeartbeatWave, 2)) { IsWide = true },
            ]);
    }
}
