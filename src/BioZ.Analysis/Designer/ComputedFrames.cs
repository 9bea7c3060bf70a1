using System.Numerics;
using BioZ.Dsp.Dft;
using MathNet.Numerics.Distributions;

namespace BioZ.Analysis.Designer;

/// <summary>A design's converter: it samples a signal at jittered instants, adds noise, rounds and clips.</summary>
internal sealed class ComputedFrames(Design design, int samples, int cycles)
{
    /// <summary>The signal's peak, as a share of full scale.</summary>
    public const double Fill = 0.8;

    /// <summary>Enough to tell a noise level within half a decibel.</summary>
    private const int NoiseFrames = 100;

    // Seeded, so that one design always gives the same figures.
    private readonly Random _random = new(1);
    private readonly double[] _jitter = new double[samples], _noise = new double[samples];

    public ComputedFrames(Design design)
        : this(design, Design.SamplesPerFrame, design.Cycles)
    {
    }

    public bool HasClipped { get; private set; }

    public static Func<int[], Complex> Dft(int cycles)
    {
        var (dft, phasor) = (new ToneDft(Design.SamplesPerFrame, [cycles]), new float[2]);
        return codes =>
        {
            dft.Transform(codes, phasor);
            return new Complex(phasor[0], phasor[1]);
        };
    }

    /// <summary>The tone's phase at which a sample is due.</summary>
    public double TurnsOf(int sample) => (double)((long)sample * cycles % samples) / samples;

    /// <param name="signal">A share of full scale, from the phases at which a sample is due and is taken.</param>
    public int[] Next(Func<double, double, double> signal)
    {
        Normal.Samples(_random, _jitter, 0, design.JitterS * design.FrequencyHz);
        Normal.Samples(_random, _noise, 0, design.NoiseCodes);
        var (codes, fullScale) = (new int[samples], design.FullScale);
        for (var sample = 0; sample < samples; sample++)
        {
            var due = TurnsOf(sample);
            var level = Math.Round((fullScale * signal(due, due + _jitter[sample])) + _noise[sample]);
            HasClipped |= Math.Abs(level) >= fullScale;
            codes[sample] = (int)Math.Clamp(level, -fullScale, fullScale - 1);
        }

        return codes;
    }

    /// <summary>The rms distance of a frame's phasor from the mean of many, in codes.</summary>
    public double Scatter(Func<double, double, double> signal, Func<int[], Complex> demodulate)
    {
        Complex[] phasors = [.. Enumerable.Range(0, NoiseFrames).Select(_ => demodulate(Next(signal)))];
        var mean = phasors.Aggregate(Complex.Add) / NoiseFrames;
        return Math.Sqrt(phasors.Sum(phasor => Math.Pow((phasor - mean).Magnitude, 2)) / (NoiseFrames - 1));
    }
}
