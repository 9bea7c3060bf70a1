using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Analog;

/// <summary>The ADC: adds noise, which also dithers, then rounds and clips.</summary>
internal static class Converter
{
    public const double NoiseRmsCodes = 2;
    private const int NoiseStarts = 65_521;

    // Each frame reads from a place of its own. The table is small enough to stay in the processor's cache.
    private static readonly float[] Noise = GaussianNoise(NoiseStarts + PacketHeader.MaxSamplesPerFrame);

    /// <param name="noiseKey">Not negative. The same key gives the same noise.</param>
    /// <returns>Whether any sample reached a rail.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Convert(ReadOnlySpan<float> signal, float offset, int bits, int noiseKey, Span<int> codes)
    {
        var noise = Noise.AsSpan(noiseKey % NoiseStarts, codes.Length);
        float bottom = -(1 << (bits - 1)), top = -bottom - 1;
        var codeRows = MemoryMarshal.Cast<int, Vector<int>>(codes);
        var signalRows = MemoryMarshal.Cast<float, Vector<float>>(signal)[..codeRows.Length];
        var noiseRows = MemoryMarshal.Cast<float, Vector<float>>(noise)[..codeRows.Length];
        Vector<float> offsets = new(offset), bottoms = new(bottom), tops = new(top), peaks = default;
        for (var row = 0; row < codeRows.Length; row++)
        {
            var level = Vector.Round(signalRows[row] + noiseRows[row] + offsets);
            peaks = Vector.MaxNative(peaks, Vector.Abs(level));
            codeRows[row] = Vector.ConvertToInt32Native(Vector.ClampNative(level, bottoms, tops));
        }

        var clipped = Vector.GreaterThanOrEqualAny(peaks, tops);
        for (var at = codeRows.Length * Vector<int>.Count; at < codes.Length; at++)
        {
            var level = MathF.Round(signal[at] + noise[at] + offset);
            clipped |= MathF.Abs(level) >= top;
            codes[at] = (int)Math.Clamp(level, bottom, top);
        }

        return clipped;
    }

    private static float[] GaussianNoise(int count)
    {
        var random = new Random(0);
        return [.. Enumerable.Range(0, count).Select(_ =>
            (float)(NoiseRmsCodes * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble())))];
    }
}
