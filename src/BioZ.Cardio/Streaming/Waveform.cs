using System.Numerics.Tensors;
using BioZ.Dsp.Filters;

namespace BioZ.Cardio.Streaming;

/// <summary>A short stretch of a signal, with no gap.</summary>
public sealed record Waveform(double StartS, double RateHz, double[] Values)
{
    private const int SincHalfWidth = 8;

    internal int Length => Values.Length;

    internal double EndS => TimeAt(Length - 1);

    internal double this[int index] => Values[Math.Clamp(index, 0, Length - 1)];

    public double TimeAt(double index) => StartS + (index / RateHz);

    /// <summary>The nearest sample that the stretch has.</summary>
    internal int IndexAt(double timeS) => (int)Math.Clamp(Math.Round((timeS - StartS) * RateHz), 0, Length - 1);

    internal int Samples(double seconds) => (int)Math.Round(seconds * RateHz);

    internal Waveform Scaled(double factor) => this with { Values = Array.ConvertAll(Values, value => value * factor) };

    internal Waveform Minus(Waveform other)
    {
        var difference = new double[Length];
        TensorPrimitives.Subtract(Values, other.Values, difference);
        return this with { Values = difference };
    }

    /// <summary>Low-passed with no delay. A cutoff that the rate cannot carry changes nothing.</summary>
    internal Waveform Smoothed(double cutoffHz, int order = 2)
    {
        double[] values = [.. Values];
        if (cutoffHz < 0.45 * RateHz)
        {
            IirFilter.LowPass(order, cutoffHz, RateHz).ZeroPhase(values.AsSpan());
        }

        return this with { Values = values };
    }

    /// <summary>Per second: the slope of the least-squares line through five samples.</summary>
    internal Waveform Derivative()
    {
        var slopes = new double[Length];
        for (var index = 0; index < Length; index++)
        {
            slopes[index] = ((2 * (this[index + 2] - this[index - 2])) + this[index + 1] - this[index - 1]) * RateHz / 10;
        }

        return this with { Values = slopes };
    }

    /// <summary>
    /// Interpolated linearly, so the stretch must be smooth at both rates. Beyond its ends, the end values hold.
    /// </summary>
    internal Waveform Resampled(double startS, double rateHz, int count)
    {
        var values = new double[count];
        for (var index = 0; index < count; index++)
        {
            var position = (startS - StartS + (index / rateHz)) * RateHz;
            var left = (int)Math.Floor(position);
            values[index] = double.Lerp(this[left], this[left + 1], position - left);
        }

        return new Waveform(startS, rateHz, values);
    }

    /// <summary>The first index of the largest value; both ends are included.</summary>
    internal int Highest(int from, int to) => Extreme(from, to, 1);

    internal int Lowest(int from, int to) => Extreme(from, to, -1);

    /// <summary>The local maxima, in order; both ends are included.</summary>
    internal IEnumerable<int> Peaks(int from, int to)
    {
        for (var index = Math.Max(from, 1); index <= Math.Min(to, Length - 2); index++)
        {
            if (Values[index] > Values[index - 1] && Values[index] >= Values[index + 1])
            {
                yield return index;
            }
        }
    }

    /// <summary>The time of the maximum or minimum near a sample, by sinc interpolation.</summary>
    internal double ExtremeTime(int index)
    {
        var position = index + Vertex(this[index - 1], this[index], this[index + 1]);
        return TimeAt(position + (Vertex(Sinc(position - 0.5), Sinc(position), Sinc(position + 0.5)) / 2));
    }

    private static double Vertex(double left, double middle, double right) =>
        left + right - (2 * middle) is var curvature and not 0 ? Math.Clamp((left - right) / (2 * curvature), -1, 1) : 0;

    private double Sinc(double position)
    {
        double sum = 0, weights = 0;
        for (var index = (int)Math.Floor(position) - SincHalfWidth + 1; index <= position + SincHalfWidth; index++)
        {
            var distance = index - position;
            var taper = 1 - (distance * distance / (SincHalfWidth * SincHalfWidth));
            var weight = (distance == 0 ? 1 : double.SinPi(distance) / (Math.PI * distance)) * taper * taper * taper * taper;
            (sum, weights) = (sum + (weight * this[index]), weights + weight);
        }

        return sum / weights;
    }

    private int Extreme(int from, int to, int sign)
    {
        var best = Math.Clamp(from, 0, Length - 1);
        for (var index = best + 1; index <= Math.Min(to, Length - 1); index++)
        {
            best = sign * Values[index] > sign * Values[best] ? index : best;
        }

        return best;
    }
}
