using BioZ.Acquisition.Vitals;
using BioZ.Cardio;
using BioZ.Cardio.Breathing;
using BioZ.Cardio.Ecg;
using BioZ.Cardio.Icg;
using BioZ.Cardio.Streaming;
using BioZ.Cardio.Variability;

namespace BioZ.Analysis.Vitals;

/// <summary>Connects the analyses of the ECG and of the chest's impedance.</summary>
internal static class ChestAnalyses
{
    private const double PacedRateHz = 250;
    private const double BreathsShownS = 40;
    private const double WaveRateHz = 50;

    public static Contribution Heart(VitalsPipeline pipeline)
    {
        var trace = pipeline.Trace(VitalRole.Ecg);
        var heart = pipeline.Add<EcgSummary>([VitalRole.Ecg], group =>
        {
            var rateHz = group[VitalRole.Ecg].Signal.RateHz;
            var ecg = pipeline.Ecg = new RWaveDetector(rateHz);
            group.Connect(VitalRole.Ecg, ecg);
            if (rateHz >= PacedRateHz)
            {
                var cleaned = new RecentTrace(rateHz, pipeline.ShownS);
                group.Connect(VitalRole.Ecg, new PacemakerFilter(rateHz, cleaned.Add));
                trace = result => result.With(VitalRole.Ecg, cleaned.Since(result.ShownFromS));
            }

            return () => ecg.Summarize(pipeline.Since(LiveWindows.RateS));
        });
        return result => pipeline.Ecg is not { } ecg ? trace(result) with { Heart = heart() } : trace(result) with
        {
            Heart = heart(),
            Variability =
                HeartRateVariability.Of(ecg.Beats.Where(beat => beat.TimeS >= pipeline.Since(LiveWindows.VariabilityS))),
            RWaves = [.. ecg.Beats.Where(beat => beat.TimeS >= result.ShownFromS)],
            PacemakerPulsesS = [.. ecg.PacemakerPulsesS.Where(timeS => timeS >= result.ShownFromS)],
        };
    }

    public static Contribution Breathing(VitalsPipeline pipeline)
    {
        var (slow, fast) = (new RecentTrace(WaveRateHz, BreathsShownS), new RecentTrace(WaveRateHz, BreathsShownS));
        BreathingAnalysis? analysis = null;
        var summary = pipeline.Add<BreathingSummary>([VitalRole.Breathing], group =>
        {
            var ecg = pipeline.Untimed(VitalRole.Breathing, VitalRole.Ecg) is null ? pipeline.Ecg : null;
            var made = analysis = new BreathingAnalysis(group[VitalRole.Breathing].Signal.RateHz, ecg, waves =>
            {
                Keep(slow, waves.Breathing);
                Keep(fast, waves.Heartbeat);
            });
            group.Connect(VitalRole.Breathing, made.Signal);
            return () => made.Summarize(pipeline.Since(LiveWindows.BreathingS));
        });
        return result =>
        {
            var (found, fromS) = (summary(), result.DurationS - BreathsShownS);
            return result.With(VitalRole.Breathing, slow.Since(fromS)) with
            {
                Breathing = found,
                Breaths = [.. analysis?.Breaths.Where(breath => breath.TimeS >= fromS) ?? []],
                HeartbeatWave = fast.Since(fromS),
            };
        };
    }

    public static Contribution Icg(VitalsPipeline pipeline)
    {
        var summary = pipeline.Add<IcgSummary>([VitalRole.Icg, VitalRole.Ecg], group =>
        {
            var (signal, ecg) = (group[VitalRole.Icg].Signal, pipeline.RequireEcg());
            var input = pipeline.Setup.IcgInput ?? signal.LikelyIcgInput;
            var analysis = new ImpedanceCardiography(ecg, signal.RateHz, new IcgSettings
            {
                Input = input,
                ElectrodeDistanceM = pipeline.Setup.DistanceM(VitalDistance.Electrodes),
                EnsembleBeats = pipeline.IsLive ? LiveWindows.EnsembleBeats : int.MaxValue,
            });
            group.Connect(VitalRole.Icg, analysis.Signal);
            return () =>
            {
                // The average outlives the beats that went into it.
                if (ecg.Summarize(pipeline.Since(LiveWindows.RateS)).Reason is { } noBeats)
                {
                    return new NoAnswer(noBeats);
                }

                var found = analysis.Summarize();
                return !found.HasValue ? found : found.Value with
                {
                    PreEjectionS = found.Value.PreEjectionS - new Estimate(0, group.ClockErrorS),
                    Stroke = input == IcgInput.Impedance && signal.MayBeInOhms
                        ? found.Value.Stroke
                        : new NoAnswer("This signal does not give the base impedance in ohms: pick an impedance in ohms."),
                };
            };
        });
        return result => result with { Icg = summary() };
    }

    private static void Keep(RecentTrace trace, Waveform? wave)
    {
        if (wave is not null)
        {
            trace.Add((long)Math.Round(wave.StartS * WaveRateHz), Array.ConvertAll(wave.Values, value => (float)value));
        }
    }
}
