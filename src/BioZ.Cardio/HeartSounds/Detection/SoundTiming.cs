using BioZ.Cardio.Ecg;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.HeartSounds.Detection;

/// <summary>One R wave, and how long after it the centres of its sounds came.</summary>
/// <param name="RToS2S">Null if its S2 was not heard.</param>
public readonly record struct TimedBeat(double RS, double RToS1S, double? RToS2S);

/// <summary>How the sounds lie against an ECG on the same time base. Each figure is a median with its standard error.</summary>
public sealed record SoundTiming(Estimate RToS1S, Estimate? RToS2S, IReadOnlyList<TimedBeat> Beats)
{
    private const double EarliestS = -0.05, LatestS = 0.2;
    private const int LeastBeats = 3;

    /// <summary>Pairs the R waves of the prevailing shape with the sounds found so far.</summary>
    public static Finding<SoundTiming> Of(IReadOnlyList<RWave> rWaves, IReadOnlyList<HeartSound> sounds)
    {
        List<TimedBeat> beats = [];
        var (next, audible) = (0, 0);
        foreach (var r in rWaves.Where(r => r.IsTypical))
        {
            while (next < sounds.Count && (sounds[next].Kind != HeartSoundKind.S1 || sounds[next].CentreS < r.TimeS + EarliestS))
            {
                next++;
            }

            audible += next < sounds.Count && !sounds[next].FollowsGap ? 1 : 0;
            if (next < sounds.Count && sounds[next].CentreS <= r.TimeS + LatestS)
            {
                double? s2S = next + 1 < sounds.Count && !sounds[next + 1].FollowsGap ? sounds[next + 1].CentreS : null;
                beats.Add(new TimedBeat(r.TimeS, sounds[next++].CentreS - r.TimeS, s2S - r.TimeS));
            }
        }

        // Unrelated signals pair up now and then by chance.
        if (beats.Count < Math.Max(LeastBeats, 0.6 * audible))
        {
            return new NoAnswer("Too few R waves are followed by an S1: check that both are clear and were recorded together.");
        }

        double[] toS2 = [.. beats.Select(beat => beat.RToS2S).OfType<double>()];
        var toS1 = Typical([.. beats.Select(beat => beat.RToS1S)]);
        return new SoundTiming(toS1, toS2.Length > 0 ? Typical(toS2) : (Estimate?)null, beats);
    }

    private static Estimate Typical(double[] values) => new(values.Median(), Robust.StandardError(values));
}
