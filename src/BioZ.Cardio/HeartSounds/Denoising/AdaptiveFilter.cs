using System.Numerics.Tensors;

namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>Predicts the main microphone from the reference's recent past, and puts out what it could not predict.</summary>
internal abstract class AdaptiveFilter(int taps) : NoiseRemover
{
    private readonly double[] _weights = new double[taps], _recent = new double[taps];

    public override void Push(ReadOnlySpan<float> main, ReadOnlySpan<float> reference)
    {
        for (var k = 0; k < main.Length; k++)
        {
            _recent.AsSpan(..^1).CopyTo(_recent.AsSpan(1));
            _recent[0] = reference[k];
            var error = main[k] - TensorPrimitives.Dot(_weights, _recent);
            Adapt(_weights, _recent, error);
            Output.Add((float)error);
        }
    }

    protected abstract void Adapt(double[] weights, double[] recent, double error);
}

internal sealed class LmsFilter(int taps, double step) : AdaptiveFilter(taps)
{
    // A fixed step diverges on loud input, so it is capped at the step that would remove the whole error.
    protected override void Adapt(double[] weights, double[] recent, double error) => TensorPrimitives.MultiplyAdd(
        recent, error * Math.Min(step, 1 / TensorPrimitives.SumOfSquares<double>(recent)), weights, weights);
}

/// <summary>Forgets nothing, since no forgetting factor is published.</summary>
internal sealed class RlsFilter(int taps, double delta) : AdaptiveFilter(taps)
{
    private readonly double[] _gain = new double[taps];
    private readonly double[][] _inverseCorrelation =
        [.. Enumerable.Range(0, taps).Select(row => Enumerable.Range(0, taps).Select(k => k == row ? 1 / delta : 0).ToArray())];

    protected override void Adapt(double[] weights, double[] recent, double error)
    {
        for (var row = 0; row < _gain.Length; row++)
        {
            _gain[row] = TensorPrimitives.Dot(_inverseCorrelation[row], recent);
        }

        // Splitting the divisor between both factors keeps the matrix symmetric to the last bit, and so stable for days.
        var scale = 1 / Math.Sqrt(1 + Math.Max(0, TensorPrimitives.Dot(_gain, recent)));
        TensorPrimitives.Multiply(_gain, scale, _gain);
        TensorPrimitives.MultiplyAdd(_gain, scale * error, weights, weights);
        for (var row = 0; row < _gain.Length; row++)
        {
            TensorPrimitives.MultiplyAdd(_gain, -_gain[row], _inverseCorrelation[row], _inverseCorrelation[row]);
        }
    }
}
