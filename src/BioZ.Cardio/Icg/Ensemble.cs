using System.Numerics.Tensors;
using BioZ.Cardio.Streaming;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.Icg;

/// <summary>The average of beats aligned on their R waves, kept as two halves so that they can be compared.</summary>
internal sealed class Ensemble(double rateHz, int memoryBeats)
{
    private const double BeforeS = 0.1;
    private const double MotionFactor = 3;

    private readonly double[][] _halves = [new double[Length(rateHz)], new double[Length(rateHz)]];
    private readonly RecentValues _sizes = new(15);

    public int Count { get; private set; }

    public Waveform Average =>
        new(-BeforeS, rateHz, Count < 2 ? _halves[0] : [.. _halves[0].Zip(_halves[1], (a, b) => (a + b) / 2)]);

    public double Agreement => Correlation.Pearson(_halves[0], _halves[1]) is var agreement and > 0 ? agreement : 0;

    /// <returns>False for a beat that is cut off, or so much larger than the last ones that it must be motion.</returns>
    public bool TryAdd(Waveform signal, double rS)
    {
        if (signal.StartS > rS - BeforeS || signal.EndS < rS + EjectionPoints.ReachS)
        {
            return false;
        }

        var beat = signal.Resampled(rS - BeforeS, rateHz, Length(rateHz)).Values;
        var size = beat.StandardDeviation();
        _sizes.Add(size);
        if (size > MotionFactor * _sizes.Quantile(0.5))
        {
            return false;
        }

        var half = _halves[Count % 2];
        var weight = 1.0 / Math.Min((Count++ / 2) + 1, Math.Max(1, memoryBeats / 4));
        TensorPrimitives.Subtract(beat, half, beat);
        TensorPrimitives.MultiplyAdd(beat, weight, half, half);
        return true;
    }

    private static int Length(double rateHz) => (int)((BeforeS + EjectionPoints.ReachS) * rateHz) + 2;
}
