using System.Numerics.Tensors;
using BioZ.Dsp.Filters;
using BioZ.Dsp.Resampling;
using BioZ.Formats.Wav;

namespace BioZ.HeartSoundTrainer;

internal enum Room
{
    /// <summary>One source, with four echoes within 10 ms on its way to the main microphone.</summary>
    ShortEchoes,

    /// <summary>The same, 12 dB louder than the heart.</summary>
    Loud,

    /// <summary>One source, which reaches each microphone through its own 0.3 s of reverberation.</summary>
    Ringing,

    /// <summary>Two sources in different places.</summary>
    TwoSources,

    /// <summary>One source 40 dB under the heart, so that the reference hears mostly the heart.</summary>
    Quiet,
}

internal sealed record Mixture(float[] Clean, float[] Main, float[] Reference);

/// <summary>
/// Measured hearts under equally loud speech or music. The reference also hears a tenth of the heart, and hisses.
/// </summary>
internal sealed class RoomMixtures(string heartsFolder, string noisesFolder)
{
    public const int RateHz = 4000;

    private const int Length = 12 * RateHz;

    private readonly float[][] _hearts = ReadAll(heartsFolder), _noises = ReadAll(noisesFolder);

    public Mixture Make(Room room, int seed)
    {
        var random = new Random(seed);
        var heart = UnitPower(_hearts[random.Next(_hearts.Length)]);
        var main = heart.ToArray();
        var hiss = room == Room.Quiet ? 0.002 : 0.02;
        var reference = Array.ConvertAll(heart, sample => (float)((0.1 * sample) + (hiss * Math.Sqrt(3) * Uniform(random))));
        var loudness = room switch { Room.Loud => 4, Room.Quiet => 0.01f, Room.TwoSources => MathF.Sqrt(0.5f), _ => 1 };
        for (var source = 0; source < (room == Room.TwoSources ? 2 : 1); source++)
        {
            var noise = _noises[(seed + source) % _noises.Length].ToArray();
            IirFilter.LowPass(2, 1000, RateHz).Process<float>(noise);
            var (toMain, toReference) = room == Room.Ringing
                ? (Reverberation(random), Reverberation(random))
                : (Echoes(random), [1]);
            TensorPrimitives.MultiplyAdd(Through(toMain, noise), loudness, main, main);
            TensorPrimitives.MultiplyAdd(Through(toReference, noise), loudness, reference, reference);
        }

        // The level of a real recording matters to the adaptive filters.
        var scale = 0.9f / main.Concat(reference).Max(Math.Abs);
        TensorPrimitives.Multiply(main, scale, main);
        TensorPrimitives.Multiply(reference, scale, reference);
        return new Mixture(heart, main, reference);
    }

    private static float Uniform(Random random) => (2 * random.NextSingle()) - 1;

    private static float[] Echoes(Random random)
    {
        float[] path = [1, .. new float[39]];
        for (var echo = 0; echo < 4; echo++)
        {
            path[random.Next(1, path.Length)] += Uniform(random) / 2;
        }

        return path;
    }

    /// <summary>Falls by 60 dB in 0.3 s, and carries half the power of the direct sound.</summary>
    private static float[] Reverberation(Random random)
    {
        const int Taps = 3 * RateHz / 10;
        float[] tail = [.. Enumerable.Range(1, Taps).Select(lag => Uniform(random) * MathF.Pow(1e-3f, (float)lag / Taps))];
        TensorPrimitives.Multiply(tail, MathF.Sqrt(0.5f) / TensorPrimitives.Norm(tail), tail);
        return [1, .. tail];
    }

    private static float[] Through(float[] path, float[] source)
    {
        var heard = new float[Length];
        for (var lag = 0; lag < path.Length; lag++)
        {
            TensorPrimitives.MultiplyAdd(source.AsSpan(..^lag), path[lag], heard.AsSpan(lag), heard.AsSpan(lag));
        }

        return UnitPower(heard);
    }

    private static float[] UnitPower(float[] signal)
    {
        var (mean, rms) = (signal.Average(), TensorPrimitives.StdDev<float>(signal));
        return Array.ConvertAll(signal, sample => (sample - mean) / rms);
    }

    private static float[][] ReadAll(string folder) => [.. Directory.GetFiles(folder, "*.wav").Order(StringComparer.Ordinal)
        .Select(Read).Where(samples => samples.Length >= Length).Select(samples => samples[..Length])];

    private static float[] Read(string path)
    {
        using var wav = WavReader.Open(path);
        var (samples, resampler) = (new float[wav.FrameCount], new Resampler(wav.SampleRateHz, RateHz));
        wav.Read(samples);
        return resampler.Push(samples).ToArray();
    }
}
