using System.Numerics.Tensors;

namespace BioZ.Dsp.Wavelets;

/// <summary>The stationary (undecimated) Coiflet-2 transform of a periodic signal, aligned and scaled as in PyWavelets.</summary>
public static class StationaryWavelet
{
    public const int MaxLevels = 12;

    private static readonly float[] LowPass =
    [
        -0.00072054945f, -0.0018232089f, 0.0056114348f, 0.023680172f, -0.059434419f, -0.076488599f,
        0.41700518f, 0.81272364f, 0.38611007f, -0.067372555f, -0.041464937f, 0.016387336f,
    ];

    private static readonly float[] HighPass = [.. LowPass.Select((_, tap) => (tap % 2 == 0 ? -1 : 1) * LowPass[^(tap + 1)])];

    /// <summary>How many samples to either side a change to the coefficients can be felt, there and back.</summary>
    public static int Reach(int levels) => (LowPass.Length - 1) * ((1 << levels) - 1);

    /// <summary>Gives the details of each level, finest first, and last the approximation that remains.</summary>
    public static float[][] Forward(ReadOnlySpan<float> signal, int levels)
    {
        ArgumentOutOfRangeException.ThrowIfZero(signal.Length);
        ArgumentOutOfRangeException.ThrowIfNegative(levels);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(levels, MaxLevels);
        var bands = new float[levels + 1][];
        bands[0] = signal.ToArray();
        for (var level = 0; level < levels; level++)
        {
            var approximation = bands[level];
            (bands[level], bands[level + 1]) = (new float[signal.Length], new float[signal.Length]);
            AddFiltered(approximation, HighPass, 1 << level, 1, bands[level]);
            AddFiltered(approximation, LowPass, 1 << level, 1, bands[level + 1]);
        }

        return bands;
    }

    public static float[] Inverse(float[][] bands)
    {
        var approximation = bands[^1];
        for (var level = bands.Length - 2; level >= 0; level--)
        {
            var finer = new float[approximation.Length];
            AddFiltered(bands[level], HighPass, -(1 << level), 0.5f, finer);
            AddFiltered(approximation, LowPass, -(1 << level), 0.5f, finer);
            approximation = finer;
        }

        return approximation;
    }

    /// <summary>
    /// Circular convolution with taps that lie <paramref name="spacing"/> apart; a negative spacing mirrors them.
    /// </summary>
    private static void AddFiltered(ReadOnlySpan<float> input, float[] taps, int spacing, float gain, Span<float> sum)
    {
        for (var tap = 0; tap < taps.Length; tap++)
        {
            var lead = ((((taps.Length / 2) - tap) * spacing % input.Length) + input.Length) % input.Length;
            TensorPrimitives.MultiplyAdd(input[lead..], gain * taps[tap], sum[..^lead], sum[..^lead]);
            TensorPrimitives.MultiplyAdd(input[..lead], gain * taps[tap], sum[^lead..], sum[^lead..]);
        }
    }
}
