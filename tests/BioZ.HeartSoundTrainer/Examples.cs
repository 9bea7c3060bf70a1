using BioZ.Cardio.HeartSounds.Detection;

namespace BioZ.HeartSoundTrainer;

/// <summary>
/// An endless supply of training clips. The recordings are mostly of children at rest, so each clip is given another tempo, and
/// at times an adult's pauses, another pitch, an uneven rhythm, a murmur, noise, or a stretch with no heart at all.
/// </summary>
internal sealed class Examples
{
    private const int ClipFrames = 256;

    // The labels' centres lie this far after the sounds' energy. Timing against an ECG needs the sound itself.
    private const double LabelLagS = 0.02;

    private readonly Random _random;
    private readonly (float[][] Powers, Phase?[] Phases, int[] Labelled)[] _recordings;
    private readonly float[][][] _noises;

    public Examples(IEnumerable<LabelledRecording> recordings, Random random)
    {
        _random = random;
        _noises = [.. Enumerable.Range(0, 300).Select(_ => Powers(Noises.Make(random, 12), Noises.RateHz))];
        _recordings = [.. recordings.Select(recording =>
        {
            var powers = Powers(recording.Samples, recording.RateHz);
            Phase?[] phases = [.. powers[0].Select((_, frame) => recording.PhaseAt((frame * BandPowers.StepS) + LabelLagS))];
            return (powers, phases, Enumerable.Range(0, phases.Length).Where(frame => phases[frame] is not null).ToArray());
        })];
    }

    public (float[][] Bands, Phase?[] Phases) Next()
    {
        var (source, sourcePhases, labelled) = _recordings[_random.Next(_recordings.Length)];
        var frames = WarpedFrames(sourcePhases, Math.Max(0, labelled[_random.Next(labelled.Length)] - (ClipFrames / 3)));
        var pitch = _random.Chance(0.25) ? (2 * _random.Next(2)) - 1 : 0;
        float[][] powers = [.. source.Select((_, band) => source[Math.Clamp(band + pitch, 0, source.Length - 1)])
            .Select(band => Array.ConvertAll(frames, frame => band[frame]))];
        var phases = Array.ConvertAll(frames, frame => sourcePhases[frame]);
        if (_random.Chance(0.15))
        {
            var during = _random.Chance(0.7) ? Phase.Systole : Phase.Diastole;
            AddNoise(powers, _random.Factor(0.02, 0.7) * MeanPower(powers), frame => phases[frame] == during);
        }

        if (_random.Chance(0.5))
        {
            AddNoise(powers, _random.Factor(0.01, 1) * MeanPower(powers), _ => true);
        }

        if (_random.Chance(0.15))
        {
            RemoveHeart(powers, phases);
        }

        // Other microphones and rooms give more or less contrast, and some filter whole bands away.
        var contrast = _random.Factor(0.7, 1.5);
        var bands = BandPowers.Normalise(powers);
        bands = Array.ConvertAll(bands, band => Scaled(band, _random.Chance(0.04) ? 0 : contrast * _random.Factor(0.8, 1.25)));
        return (bands, phases);
    }

    private static double MeanPower(float[][] powers) => powers.Sum(band => band.Average());

    private static float[] Scaled(float[] band, double factor) => Array.ConvertAll(band, value => (float)(value * factor));

    private static float[][] Powers(float[] samples, double rateHz)
    {
        var powers = new BandPowers(rateHz);
        powers.Push(samples);
        powers.End();
        return Array.ConvertAll(powers.Bands, band => band.Samples.ToArray());
    }

    /// <summary>Which frame of the recording each frame of the clip is taken from.</summary>
    private int[] WarpedFrames(Phase?[] phases, int start)
    {
        var (tempo, slowness) = _random.Chance(0.45)
            ? (_random.Factor(0.9, 1.6), _random.NextDouble())
            : (_random.Factor(0.7, 1.3), 0);
        var racing = _random.Chance(0.22) ? RacingCycle() : null;
        var unevenness = _random.Chance(0.15) ? 1.8 : 1.05;
        var frames = new List<int>();
        for (int end; start < phases.Length && frames.Count < ClipFrames; start = end)
        {
            end = Array.FindIndex(phases, start, phase => phase != phases[start]) is > 0 and var change ? change : phases.Length;
            var stretch = phases[start] switch
            {
                { } phase when racing is not null => racing[(int)phase] / (end - start),
                Phase.Systole => tempo * (1 + (0.8 * slowness)),
                Phase.Diastole => tempo * (1 + (3 * slowness)) * _random.Factor(1 / unevenness, unevenness),
                _ => tempo,
            };
            var count = Math.Max(1, (int)(((end - start) * stretch) + _random.NextDouble()));
            for (var k = 0; k < count; k++)
            {
                // A long pause keeps its true edges, and is filled from its middle at random, to stay as rough as it was.
                var inner = _random.Next(start + ((end - start) / 4), end - ((end - start) / 4));
                frames.Add(stretch < 1.5 ? start + (int)((k + 0.5) * (end - start) / count)
                    : k < (end - start) / 2 ? start + k
                    : count - k <= (end - start) / 2 ? end - (count - k) : inner);
            }
        }

        return [.. frames.Take(ClipFrames)];
    }

    /// <summary>The frames of each phase at 150 to 215 beats a minute, where diastole is hardly longer than systole.</summary>
    private double[] RacingCycle()
    {
        var cycle = 60 / _random.Between(150, 215) / BandPowers.StepS;
        var (s1, s2, toS2) = (_random.Between(0.22, 0.3), _random.Between(0.2, 0.26), _random.Between(0.42, 0.52));
        return [cycle * s1, cycle * (toS2 - s1), cycle * s2, cycle * (1 - toS2 - s2)];
    }

    private void AddNoise(float[][] powers, double meanPower, Func<int, bool> where)
    {
        var noise = _noises[_random.Next(_noises.Length)];
        var offset = _random.Next(noise[0].Length - ClipFrames);
        var gain = (float)(meanPower / MeanPower(noise));
        foreach (var frame in Enumerable.Range(0, powers[0].Length).Where(where))
        {
            for (var band = 0; band < powers.Length; band++)
            {
                powers[band][frame] += gain * noise[band][offset + frame];
            }
        }
    }

    private void RemoveHeart(float[][] powers, Phase?[] phases)
    {
        var cut = _random.Next(phases.Length);
        var (from, to) = _random.Chance(0.5) ? (0, phases.Length) : _random.Chance(0.5) ? (0, cut) : (cut, phases.Length);
        var noisePower = _random.Chance(0.1) ? 0 : _random.Factor(0.01, 30) * MeanPower(powers);
        Array.ForEach(powers, band => Array.Clear(band, from, to - from));
        AddNoise(powers, noisePower, frame => frame >= from && frame < to);
        Array.Fill(phases, Phase.Unusable, from, to - from);
    }
}
