using System.Numerics.Tensors;

namespace BioZ.Cardio.HeartSounds.Detection;

/// <summary>
/// A small convolutional network that gives each frame's probability of each <see cref="Phase"/>, from about 1.4 s to either
/// side. Its weights are learned by tests/BioZ.HeartSoundTrainer from CirCor DigiScope (Oliveira et al. 2022, ODC-By).
/// </summary>
internal sealed class PhaseNetwork
{
    public const int PhaseCount = (int)Phase.Unusable + 1;

    private const int Width = 24;

    private static readonly int[] Spacings = [1, 2, 4, 8, 16, 32, 2, 4];
    private static readonly Lazy<PhaseNetwork> Shipped = new(Load);

    public static PhaseNetwork Trained => Shipped.Value;

    /// <summary>
    /// The first widens the bands and the last names the phases. Each between adds its positive part to its input.
    /// </summary>
    public Convolution[] Layers { get; } =
    [
        new(BandPowers.BandCount, Width, 1),
        .. Spacings.Select(spacing => new Convolution(Width, Width, spacing)),
        new(Width, PhaseCount, 1),
    ];

    /// <summary>Gives one row for each phase from one row for each normalised band.</summary>
    /// <param name="layerInputs">Receives what each layer was given, for training.</param>
    public float[][] Probabilities(float[][] rows, List<float[][]>? layerInputs = null)
    {
        for (var layer = 0; layer < Layers.Length; layer++)
        {
            layerInputs?.Add(rows);
            var next = Layers[layer].Apply(rows);
            for (var row = 0; layer > 0 && layer < Layers.Length - 1 && row < Width; row++)
            {
                TensorPrimitives.MaxNumber(next[row], 0, next[row]);
                TensorPrimitives.Add(next[row], rows[row], next[row]);
            }

            rows = next;
        }

        return Softmax(rows);
    }

    public void Save(Stream stream)
    {
        using var writer = new BinaryWriter(stream);
        foreach (var weight in Layers.SelectMany(layer => layer.Weights).SelectMany(weights => weights))
        {
            writer.Write((Half)weight);
        }
    }

    private static PhaseNetwork Load()
    {
        var network = new PhaseNetwork();
        using var reader = new BinaryReader(typeof(PhaseNetwork).Assembly.GetManifestResourceStream("PhaseNetwork.weights")!);
        foreach (var weights in network.Layers.SelectMany(layer => layer.Weights))
        {
            foreach (ref var weight in weights.AsSpan())
            {
                weight = (float)reader.ReadHalf();
            }
        }

        return network;
    }

    private static float[][] Softmax(float[][] rows)
    {
        var (largest, total) = (rows[0].ToArray(), new float[rows[0].Length]);
        Array.ForEach(rows, row => TensorPrimitives.Max(largest, row, largest));
        foreach (var row in rows)
        {
            TensorPrimitives.Subtract(row, largest, row);
            TensorPrimitives.Exp(row, row);
            TensorPrimitives.Add(total, row, total);
        }

        Array.ForEach(rows, row => TensorPrimitives.Divide(row, total, row));
        return rows;
    }
}
