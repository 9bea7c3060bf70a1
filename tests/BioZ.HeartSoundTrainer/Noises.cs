using BioZ.Dsp.Filters;

namespace BioZ.HeartSoundTrainer;

/// <summary>
/// Computed sounds with no heart in them: hiss of any colour, hum, knocks, and voiced bursts like speech and music.
/// </summary>
internal static class Noises
{
    public const int RateHz = 1000;

    public static double Between(this Random random, double least, double most) => double.Lerp(least, most, random.NextDouble());

    /// <summary>Every factor in the range is as likely as any other.</summary>
    public static double Factor(this Random random, double least, double most) =>
        least * Math.Pow(most / least, random.NextDouble());

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static float[] Make(Random random, int seconds)
    {
        var colour = IirFilter.LowPass(random.Next(1, 3), random.Factor(15, 450), RateHz);
        var (hum, humHz) = (random.Chance(0.2) ? random.Factor(0.1, 10) : 0, random.Chance(0.5) ? 50 : 60);
        float[] noise = [.. Enumerable.Range(0, seconds * RateHz)
            .Select(k => (float)(colour.Next(random.Between(-1, 1)) + (hum * Math.Sin(Math.Tau * humHz * k / RateHz))))];
        if (random.Chance(0.7))
        {
            var (loudness, pitchHz, pauseS) = (random.Factor(0.3, 100), random.Factor(70, 300), random.Factor(0.02, 0.8));
            var knocks = random.Chance(0.3);
            for (var start = 0; start < noise.Length; start += (int)(-Math.Log(1 - random.NextDouble()) * pauseS * RateHz))
            {
                var length = (int)(RateHz * (knocks ? random.Factor(0.005, 0.6) : random.Factor(0.06, 0.7)));
                var burst = noise.AsSpan(start, Math.Min(length, noise.Length - start));
                AddBurst(burst, loudness * random.Factor(0.2, 2), knocks ? null : pitchHz * random.Factor(0.75, 1.35), random);
                start += length;
            }
        }

        return noise;
    }

    private static void AddBurst(Span<float> noise, double loudness, double? pitchHz, Random random)
    {
        var (glide, rumble) = (random.Between(-0.1, 0.1), IirFilter.LowPass(1, random.Factor(30, 450), RateHz));
        double[] harmonics = [.. Enumerable.Range(0, (int)(450 / pitchHz ?? 0)).Select(_ => random.Factor(0.1, 1))];
        var (breath, softness) = (pitchHz is null ? 1 : random.Factor(0.003, 0.2), random.Factor(0.3, 2));
        for (var k = 0; k < noise.Length; k++)
        {
            var progress = (k + 0.5) / noise.Length;
            var angle = Math.Tau * (pitchHz ?? 0) * k / RateHz * (1 + (glide * progress));
            var voice = harmonics.Select((size, index) => size * Math.Sin((index + 1) * angle)).Sum();
            var envelope = loudness * Math.Pow(Math.Sin(Math.PI * progress), softness);
            noise[k] += (float)(envelope * (voice + (breath * rumble.Next(random.Between(-1, 1)))));
        }
    }
}
