using BioZ.Dsp.Demodulation;

namespace BioZ.Analysis.Designer;

/// <summary>The signal-to-noise ratio of single samples of a sine at one frequency, from computed frames.</summary>
internal sealed record JitterTrial(double FrequencyHz, double SnrDb)
{
    private const int Frames = 4;

    /// <summary>Odd counts of kilohertz, so that none loses its phase.</summary>
    private static readonly double[] FrequenciesHz =
        [1e3, 3e3, 11e3, 31e3, 101e3, 317e3, 999e3, 3163e3, 9999e3, 31_623e3, 99_999e3];

    public static IReadOnlyList<JitterTrial> RunAll(Design design) =>
        [.. FrequenciesHz.Select(hertz => Run(design with { FrequencyHz = hertz }))];

    /// <summary>What noise and rounding alone allow, by formula.</summary>
    public static double ConverterLimitDb(Design design) => 10 * Math.Log10(
        Math.Pow(ComputedFrames.Fill * design.FullScale, 2) / 2 / ((design.NoiseCodes * design.NoiseCodes) + (1 / 12.0)));

    /// <summary>Null without jitter.</summary>
    public static double? JitterLimitDb(Design design, double hertz) =>
        design.JitterS > 0 ? JitterLimit.SnrDb(hertz, design.JitterS) : null;

    private static JitterTrial Run(Design design)
    {
        static double Sine(double turns) => ComputedFrames.Fill * double.CosPi(2 * turns);
        var frames = new ComputedFrames(design);
        var errorPower = Enumerable.Range(0, Frames).SelectMany(_ => frames.Next((_, taken) => Sine(taken)).Index())
            .Average(sample => Math.Pow((sample.Item / design.FullScale) - Sine(frames.TurnsOf(sample.Index)), 2));
        return new JitterTrial(design.FrequencyHz, 10 * Math.Log10(ComputedFrames.Fill * ComputedFrames.Fill / 2 / errorPower));
    }
}
