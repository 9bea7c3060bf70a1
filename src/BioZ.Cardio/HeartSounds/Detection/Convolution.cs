using System.Numerics.Tensors;

namespace BioZ.Cardio.HeartSounds.Detection;

/// <summary>One layer of the network: each output row is a bias plus three taps, so far apart, of every input row.</summary>
internal sealed class Convolution(int inputs, int outputs, int spacing)
{
    public const int Taps = 3;

    public int Inputs => inputs;

    /// <summary>For each output: the taps of each input in turn, and last the bias.</summary>
    public float[][] Weights { get; } = [.. Enumerable.Range(0, outputs).Select(_ => new float[(Taps * inputs) + 1])];

    /// <summary>
    /// Which frames of the input a tap reads, and which of the output it reaches. Beyond the ends the input is zero.
    /// </summary>
    public (Range Input, Range Output) Overlap(int tap, int frames)
    {
        var shift = Math.Clamp((tap - 1) * spacing, -frames, frames);
        return shift >= 0 ? (shift.., ..^shift) : (..^-shift, -shift..);
    }

    public float[][] Apply(float[][] rows) => Array.ConvertAll(Weights, weights =>
    {
        var sum = new float[rows[0].Length];
        Array.Fill(sum, weights[^1]);
        for (var tap = 0; tap < Taps; tap++)
        {
            var (from, to) = Overlap(tap, sum.Length);
            var reached = sum.AsSpan(to);
            for (var input = 0; input < inputs; input++)
            {
                TensorPrimitives.MultiplyAdd(rows[input].AsSpan(from), weights[(Taps * input) + tap], reached, reached);
            }
        }

        return sum;
    });
}
