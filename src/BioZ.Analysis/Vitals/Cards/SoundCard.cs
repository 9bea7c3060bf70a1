using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Figures;
using BioZ.Cardio.HeartSounds.Detection;

namespace BioZ.Analysis.Vitals.Cards;

internal static class SoundCard
{
    public static VitalCard Of(VitalsResult result)
    {
        var sound = result.Line(VitalRole.Sound);
        var top = sound.Points.Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty().Max();
        return new VitalCard(
            "Sounds",
            result.Sources(VitalRole.Sound, VitalRole.Room),
            [
                .. Reading.Of(result.Sounds, "Heart rate from sound", found =>
                [
                    new("Heart rate from sound", VitalWords.PerMinute(found.HeartRatePerMin), found.Quality,
                        result.Basis(found.Beats, "beats", LiveWindows.RateS)),
                    new("S1 to S2", Show.Milliseconds(found.S1ToS2S), Note: "From centre to centre."),
                ]).From(VitalRole.Sound, VitalRole.Room),
                .. Reading.Of(result.SoundTiming, "R to S1", found =>
                [
                    new("R to S1", Show.Milliseconds(found.RToS1S),
                        Note: result.Basis(found.Beats.Count, "beats", LiveWindows.PulseS)),
                    Reading.Time("R to S2", found.RToS2S, "No S2 was heard."),
                ]).From(VitalRole.Sound, VitalRole.Room, VitalRole.Ecg),
            ],
            [
                new(result.Signals.ContainsKey(VitalRole.Room) ? "Heart sound, without the room" : "Heart sound", ResultSeries.Time,
                    new("Sound", result.UnitOf(VitalRole.Sound)), sound, Marks(HeartSoundKind.S1, 1), Marks(HeartSoundKind.S2, 2))
                    { IsWide = true },
            ]);

        Series Marks(HeartSoundKind kind, int colour) => ResultSeries.Dots(
            $"{kind}", result.HeartSounds.Where(each => each.Kind == kind)
                .Select(each => (result.OriginS + each.CentreS, 1.1 * top)), colour);
    }
}
