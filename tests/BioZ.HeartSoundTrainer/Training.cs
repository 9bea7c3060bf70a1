using System.Numerics.Tensors;
using BioZ.Cardio.HeartSounds.Detection;

namespace BioZ.HeartSoundTrainer;

/// <summary>Minimises the cross-entropy of the labelled frames by back-propagation and AdamW, from a fixed seed.</summary>
internal sealed class Training
{
    private const int Steps = 6000;
    private const int ClipsPerStep = 8;
    private const double PeakRate = 0.005, WeightDecay = 0.05;

    // Networks of the same shape hold one number for each weight.
    private readonly PhaseNetwork _network = new(), _gradient = new(), _mean = new(), _meanSquare = new();

    public static PhaseNetwork Learn(IEnumerable<LabelledRecording> recordings)
    {
        var random = new Random(1);
        var (training, examples) = (new Training(), new Examples(recordings, random));
        foreach (var weights in Rows(training._network))
        {
            var size = 1 / Math.Sqrt(weights.Length);
            Array.ConvertAll(weights, _ => (float)random.Between(-size, size)).CopyTo(weights, 0);
        }

        for (var step = 1; step <= Steps; step++)
        {
            for (var clip = 0; clip < ClipsPerStep; clip++)
            {
                var (bands, phases) = examples.Next();
                training.AddGradient(bands, phases);
            }

            training.Descend(step);
        }

        return training._network;
    }

    private static float[][] Rows(PhaseNetwork network) => [.. network.Layers.SelectMany(layer => layer.Weights)];

    private void AddGradient(float[][] bands, Phase?[] phases)
    {
        List<float[][]> inputs = [];
        var errors = _network.Probabilities(bands, inputs);
        for (var phase = 0; phase < errors.Length; phase++)
        {
            for (var frame = 0; frame < phases.Length; frame++)
            {
                errors[phase][frame] = phases[frame] is { } label ? errors[phase][frame] - ((int)label == phase ? 1 : 0) : 0;
            }
        }

        for (var layer = inputs.Count - 1; layer >= 0; layer--)
        {
            var isResidual = layer > 0 && layer < inputs.Count - 1;
            var inputErrors = isResidual
                ? Array.ConvertAll(errors, row => row.ToArray())
                : Array.ConvertAll(inputs[layer], row => new float[row.Length]);
            for (var row = 0; row < errors.Length; row++)
            {
                if (isResidual)
                {
                    KeepWhereActive(errors[row], inputs[layer][row], inputs[layer + 1][row]);
                }

                PassBack(layer, row, errors[row], inputs[layer], inputErrors);
            }

            errors = inputErrors;
        }
    }

    private static void KeepWhereActive(float[] errors, float[] input, float[] output)
    {
        for (var frame = 0; frame < errors.Length; frame++)
        {
            errors[frame] *= Convert.ToInt32(output[frame] > input[frame]);
        }
    }

    private void PassBack(int layer, int row, float[] errors, float[][] inputs, float[][] inputErrors)
    {
        var (weights, gradient) = (_network.Layers[layer].Weights[row], _gradient.Layers[layer].Weights[row]);
        gradient[^1] += TensorPrimitives.Sum(errors);
        for (var tap = 0; tap < Convolution.Taps; tap++)
        {
            var (from, to) = _network.Layers[layer].Overlap(tap, errors.Length);
            var reached = errors.AsSpan(to);
            for (var input = 0; input < inputs.Length; input++)
            {
                var index = (Convolution.Taps * input) + tap;
                var passed = inputErrors[input].AsSpan(from);
                gradient[index] += TensorPrimitives.Dot(reached, inputs[input].AsSpan(from));
                TensorPrimitives.MultiplyAdd(reached, weights[index], passed, passed);
            }
        }
    }

    private void Descend(int step)
    {
        var rate = PeakRate * Math.Min(1, step / 100.0) * (1 + Math.Cos(Math.PI * step / Steps)) / 2;
        var (meanBias, squareBias) = (1 - Math.Pow(0.9, step), 1 - Math.Pow(0.99, step));
        var (weights, gradient, mean, meanSquare) = (Rows(_network), Rows(_gradient), Rows(_mean), Rows(_meanSquare));
        for (var row = 0; row < weights.Length; row++)
        {
            for (var k = 0; k < weights[row].Length; k++)
            {
                mean[row][k] = float.Lerp(mean[row][k], gradient[row][k], 0.1f);
                meanSquare[row][k] = float.Lerp(meanSquare[row][k], gradient[row][k] * gradient[row][k], 0.01f);
                var direction = mean[row][k] / meanBias / (Math.Sqrt(meanSquare[row][k] / squareBias) + 1e-6);
                weights[row][k] -= (float)(rate * (direction + (WeightDecay * weights[row][k])));
                gradient[row][k] = 0;
            }
        }
    }
}
