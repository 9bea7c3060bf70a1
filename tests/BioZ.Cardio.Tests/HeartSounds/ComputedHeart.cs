namespace BioZ.Cardio.Tests.HeartSounds;

/// <summary>Heart sounds from a formula, so that their times are known exactly.</summary>
internal sealed record ComputedHeart(float[] Samples, double[] S1S, double[] S2S)
{
    /// <param name="murmur">The size of a hiss that fills systole, S1 being 1.</param>
    /// <param name="swing">How far the interval swings, at 0.25 Hz, as a share of its mean.</param>
    public static ComputedHeart Beat(double perMin, double seconds, double rateHz, double murmur = 0, double swing = 0.03)
    {
        var random = new Random(1);
        var samples = Hiss((int)(seconds * rateHz), 0.02, seed: 2);
        var systoleS = 0.4 - (0.00135 * perMin);
        List<double> s1S = [];
        double IntervalS(double timeS) => 60 / perMin * (1 + (swing * Math.Sin(Math.Tau * timeS / 4)));
        for (var timeS = 0.3; timeS + systoleS + 0.1 < seconds; timeS += IntervalS(timeS))
        {
            s1S.Add(timeS);
            for (var k = (int)((timeS - 0.1) * rateHz); k < (timeS + systoleS + 0.1) * rateHz; k++)
            {
                var t = (k / rateHz) - timeS;
                samples[k] += (float)(Thump(t, 55, 0.018) + (0.7 * Thump(t - systoleS, 85, 0.012))
                    + (t > 0 && t < systoleS ? murmur * (random.NextDouble() - 0.5) * 2 * Math.Sin(Math.PI * t / systoleS) : 0));
            }
        }

        return new ComputedHeart(samples, [.. s1S], [.. s1S.Select(timeS => timeS + systoleS)]);
    }

    /// <summary>What a noise gate leaves: exact silence wherever the sound stays under a level for 10 ms to each side.</summary>
    public static float[] Gated(float[] samples, double rateHz, double level)
    {
        var (gated, hold) = (new float[samples.Length], (int)(0.01 * rateHz));
        foreach (var (loud, _) in samples.Index().Where(sample => Math.Abs(sample.Item) > level))
        {
            var open = Math.Max(0, loud - hold)..Math.Min(samples.Length, loud + hold);
            samples.AsSpan(open).CopyTo(gated.AsSpan(open));
        }

        return gated;
    }

    public static float[] Hiss(int length, double size, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, length).Select(_ => (float)(size * ((2 * random.NextDouble()) - 1)))];
    }

    private static double Thump(double t, double hertz, double widthS) => Math.Exp(-t * t / (2 * widthS * widthS))
        * (Math.Sin(Math.Tau * hertz * t) + (0.3 * Math.Sin(Math.Tau * 2.1 * hertz * t)));
}
