using BioZ.Acquisition.Vitals;
using BioZ.Cardio;
using BioZ.Cardio.HeartSounds;
using BioZ.Cardio.HeartSounds.Detection;

namespace BioZ.Analysis.Vitals;

/// <summary>Connects the analysis of heart sounds, and their timing against the ECG.</summary>
internal static class SoundAnalyses
{
    public static Contribution Sounds(VitalsPipeline pipeline)
    {
        var hasRoom = pipeline.Buffers.ContainsKey(VitalRole.Room);
        var trace = pipeline.Trace(VitalRole.Sound);
        HeartSoundDetector? detector = null;
        var summary = pipeline.Add<HeartSoundSummary>(hasRoom ? [VitalRole.Sound, VitalRole.Room] : [VitalRole.Sound], group =>
        {
            var rateHz = group.CommonRateHz();
            var sound = new CleanedSound(new HeartSoundAnalysis(rateHz, hasRoom), new RecentTrace(rateHz, pipeline.ShownS));
            group.Stepped = isTimed =>
                sound.Take(group[VitalRole.Sound].Samples, hasRoom ? group[VitalRole.Room].Samples : [], isTimed);
            group.Finished = sound.Finish;
            trace = result => result.With(VitalRole.Sound, sound.Trace.Since(result.ShownFromS));
            var made = detector = sound.Analysis.Detector;
            return () => made.Summarize(pipeline.Since(LiveWindows.RateS));
        });
        var timing = !pipeline.Buffers.ContainsKey(VitalRole.Ecg) || detector is not { } heard
            ? () => null
            : pipeline.Add<SoundTiming>([VitalRole.Sound, VitalRole.Ecg], group => Timing(pipeline, group, heard));
        return result => trace(result) with
        {
            Sounds = summary(),
            SoundTiming = timing(),
            HeartSounds = [.. detector?.Sounds.Where(sound => sound.CentreS >= result.ShownFromS) ?? []],
        };
    }

    private static Func<Finding<SoundTiming>> Timing(VitalsPipeline pipeline, SignalGroup group, HeartSoundDetector detector)
    {
        var ecg = pipeline.RequireEcg();
        return () =>
        {
            var (sinceS, clock) = (pipeline.Since(LiveWindows.PulseS), new Estimate(0, group.ClockErrorS));
            var found = SoundTiming.Of(
                [.. ecg.Beats.Where(beat => beat.TimeS >= sinceS && group.WasTimed(beat.TimeS))], detector.Sounds);
            return !found.HasValue
                ? found
                : found.Value with { RToS1S = found.Value.RToS1S - clock, RToS2S = found.Value.RToS2S - clock };
        };
    }

    /// <summary>Gives the analysis only what both microphones heard, and keeps what it makes of it.</summary>
    private sealed record CleanedSound(HeartSoundAnalysis Analysis, RecentTrace Trace)
    {
        private long _shown;

        public void Take(ReadOnlySpan<float> main, ReadOnlySpan<float> room, bool isTimed)
        {
            for (int from = 0, to = 0; from < main.Length; from = to)
            {
                var isHeard = IsHeard(main, room, from);
                while (to < main.Length && IsHeard(main, room, to) == isHeard)
                {
                    to++;
                }

                var isUsed = isHeard && isTimed;
                Show(isUsed ? Analysis.Push(main[from..to], room.IsEmpty ? [] : room[from..to]) : Analysis.Skip(to - from));
                _shown += isUsed ? 0 : to - from;
            }
        }

        public void Finish() => Show(Analysis.Finish());

        private static bool IsHeard(ReadOnlySpan<float> main, ReadOnlySpan<float> room, int index) =>
            float.IsFinite(main[index]) && (room.IsEmpty || float.IsFinite(room[index]));

        private void Show(ReadOnlySpan<float> cleaned)
        {
            Trace.Add(_shown, cleaned);
            _shown += cleaned.Length;
        }
    }
}
