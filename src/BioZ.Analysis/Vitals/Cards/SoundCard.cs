using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Figures;
using BioZ.Analysis.Measures;
using BioZ.Cardio.HeartSounds.Detection;

namespace BioZ.Analysis.Vitals.Cards;

internal static class SoundCard
{
    public static MeasureResult Of(VitalsResult result)
    {
        var sound = result.Line(VitalRole.Sound);
        var top = sound.Points.Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty().Max();
        return result.Card(
            "Sounds",
            "Noise is removed from the sound, and the first and second heart sounds (S1, S2) are then found in it.",
            [VitalRole.Sound, VitalRole.Room, VitalRole.Ecg],
            [
                .. result.Sounds.Values("Heart rate from sound", found =>
                [
                    VitalCards.Tenths("Heart rate from sound", found.HeartRatePerMin, "/min") with
                    {
                        Quality = found.Quality,
                        Note = result.Basis(found.Beats, "beats", LiveWindows.RateS),
                    },
                    VitalCards.Time("S1 to S2", found.S1ToS2S) with { Note = "From centre to centre." },
                ]).From(result, VitalRole.Sound, VitalRole.Room),
                .. result.SoundTiming.Values("R to S1", found =>
                [
                    VitalCards.Time("R to S1", found.RToS1S) with
                    {
                        Note = result.Basis(found.Beats.Count, "beats", LiveWindows.PulseS),
                    },
                    VitalCards.Time("R to S2", found.RToS2S, "No S2 was heard."),
                ]).From(result, VitalRole.Sound, VitalRole.Room, VitalRole.Ecg),
            ],
            [
                new(result.Signals.ContainsKey(VitalRole.Room) ? "Heart sound, without the room" : "Heart sound",
                    ResultSeries.Time,
                    new("Sound", result.UnitOf(VitalRole.Sound)), sound, Marks(HeartSoundKind.S1, 1), Marks(HeartSoundKind.S2, 2))
                    { IsWide = true },
            ]);

        Series Marks(HeartSoundKind kind, int colour) => ResultSeries.Dots(
            $"{kind}", result.HeartSounds.Where(each => each.Kind == kind)
                .Select(each => (result.OriginS + each.CentreS, 1.1 * top)), colour);
    }
}
