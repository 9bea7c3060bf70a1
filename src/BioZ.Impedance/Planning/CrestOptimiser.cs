using System.Numerics;
using System.Numerics.Tensors;
using BioZ.Impedance.Excitation;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Phases = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace BioZ.Impedance.Planning;

/// <summary>Chooses the tones' phases for a low peak, which leaves more of the input's range for signal.</summary>
/// <remarks>It minimises the waveform's p-norm for rising p, which tends to the peak, from many seeded starts.</remarks>
public static class CrestOptimiser
{
    // The search is quick on a coarse grid, but hides peaks between its points. So its best finds are finished on a fine one.
    private const int CoarsePerPeriod = 8, FinePerPeriod = 64;
    private const int StartsPerFinish = 8;
    private const int MinPoints = 128;
    private const int MaxPoints = 8192;
    private const int MaxStarts = 200;
    private const int MaxIterations = 40;

    // Points times tones times starts: a few tenths of a second.
    private const double WorkBudget = 250_000;

    /// <summary>The same tones with new phases, to a tenth of a degree. The same input always gives the same answer.</summary>
    /// <param name="effort">The part of the usual search to spend, for callers with many waveforms.</param>
    public static IReadOnlyList<Tone> Optimise(IReadOnlyList<Tone> tones, double effort = 1)
    {
        if (tones.Count < 2)
        {
            return tones;
        }

        var (coarse, wave) = (new Wave(tones, CoarsePerPeriod), new Wave(tones, FinePerPeriod));
        var random = new Random(1);
        var starts = (int)Math.Clamp(effort * WorkBudget / (coarse.Points * tones.Count), 1, MaxStarts);
        var finds = Enumerable.Range(0, starts)
            .Select(_ => Descend(coarse, CreateVector.Dense(tones.Count, _ => Math.Tau * random.NextDouble()), [3, 5, 8]))
            .OrderBy(phases => wave.LogNorm(phases, 8).Norm).ToList();
        foreach (var phases in finds.Take(Math.Min(4, starts / StartsPerFinish)))
        {
            Descend(wave, phases, [6, 8, 11]);
        }

        return [.. tones.Zip(wave.BestPhases, (tone, radians) =>
            tone with { PhaseDeg = Math.Round(double.RadiansToDegrees(Math.IEEERemainder(radians, Math.Tau)), 1) + 0.0 })];
    }

    private static Phases Descend(Wave wave, Phases start, int[] squarings) =>
        squarings.Aggregate(start, (phases, each) => Descend(wave, phases, each));

    private static Phases Descend(Wave wave, Phases phases, int squarings)
    {
        var (lowest, best) = (double.PositiveInfinity, phases);
        try
        {
            new BfgsMinimizer(1e-4, 1e-4, 1e-5, MaxIterations).FindMinimum(
                ObjectiveFunction.Gradient(trial =>
                {
                    var (norm, slope) = wave.LogNorm(trial, squarings);
                    (lowest, best) = norm < lowest ? (norm, trial.Clone()) : (lowest, best);
                    return (norm, slope);
                }),
                phases);
        }
        catch (OptimizationException)
        {
            // It ran out of steps, or the slope is too flat to follow. The best point so far is as good as any.
        }

        return best;
    }

    private sealed class Wave
    {
        private readonly double[][] _cosines, _sines;
        private readonly double[] _samples, _power, _weights;
        private double _lowestPeak = double.PositiveInfinity;

        public Wave(IReadOnlyList<Tone> tones, int pointsPerPeriod)
        {
            // The waveform repeats at the tones' greatest common divisor, so one such period is enough.
            var divisor = (int)tones.Aggregate(BigInteger.Zero, (so, tone) =>
                BigInteger.GreatestCommonDivisor(so, tone.CyclesPerFrame()));
            Points =
                (int)Math.Clamp(pointsPerPeriod * (long)tones.Max(tone => tone.CyclesPerFrame()) / divisor, MinPoints, MaxPoints);
            double[] Table(Tone tone, double phaseDeg) =>
                Multisine.Sample([new Tone(tone.FrequencyHz / divisor, tone.CurrentA, phaseDeg)], Points);
            (_cosines, _sines) = ([.. tones.Select(tone => Table(tone, 0))], [.. tones.Select(tone => Table(tone, -90))]);
            (_samples, _power, _weights, BestPhases) =
                (new double[Points], new double[Points], new double[Points], new double[tones.Count]);
        }

        public int Points { get; }

        /// <summary>Radians, of the lowest peak seen.</summary>
        public double[] BestPhases { get; private set; }

        /// <summary>The logarithm of the norm for p = 2^squarings, and its gradient.</summary>
        public (double Norm, Phases Slope) LogNorm(Phases phases, int squarings)
        {
            Array.Clear(_samples);
            for (var tone = 0; tone < phases.Count; tone++)
            {
                TensorPrimitives.MultiplyAdd<double>(_cosines[tone], Math.Cos(phases[tone]), _samples, _samples);
                TensorPrimitives.MultiplyAdd<double>(_sines[tone], -Math.Sin(phases[tone]), _samples, _samples);
            }

            var peak = Math.Abs(TensorPrimitives.MaxMagnitude<double>(_samples));
            (_lowestPeak, BestPhases) = peak < _lowestPeak ? (peak, phases.ToArray()) : (_lowestPeak, BestPhases);

            // x^(p-1) is x times x^2 times x^4 and so on. Dividing by the peak first keeps it finite.
            TensorPrimitives.Multiply<double>(_samples, 1 / peak, _samples);
            _samples.CopyTo(_power, 0);
            _samples.CopyTo(_weights, 0);
            for (var squaring = 1; squaring < squarings; squaring++)
            {
                TensorPrimitives.Multiply<double>(_power, _power, _power);
                TensorPrimitives.Multiply<double>(_weights, _power, _weights);
            }

            var sum = TensorPrimitives.Dot<double>(_weights, _samples);
            var slope = CreateVector.Dense(phases.Count, tone =>
                -((Math.Sin(phases[tone]) * TensorPrimitives.Dot<double>(_weights, _cosines[tone]))
                    + (Math.Cos(phases[tone]) * TensorPrimitives.Dot<double>(_weights, _sines[tone]))) / (sum * peak));
            return (Math.Log(peak) + (Math.Log(sum) / (1 << squarings)), slope);
        }
    }
}
