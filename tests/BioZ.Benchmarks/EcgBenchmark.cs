using System.Diagnostics;
using System.Globalization;
using BioZ.Cardio.Ecg;

namespace BioZ.Benchmarks;

/// <summary>The R-wave detector on half an hour of ECG at 360 Hz, whole and in the blocks of a live feed.</summary>
internal static class EcgBenchmark
{
    private const int RateHz = 360;
    private const int Seconds = 1800;
    private const int Rounds = 15;

    public static Task<object> RunAsync()
    {
        var (ecg, beats) = MakeEcg();
        var (wholeS, liveS) = (Fastest(ecg, beats, ecg.Length), Fastest(ecg, beats, RateHz / 20));
        Console.WriteLine(string.Create(
            CultureInfo.InvariantCulture,
            $"Half an hour of ECG, {beats} beats: {wholeS:F3} s whole, {liveS:F3} s in blocks of 50 ms; "
            + $"{Seconds / wholeS:F0} x real time."));
        return Task.FromResult<object>(new { Beats = beats, WholeS = wholeS, LiveS = liveS, TimesRealTime = Seconds / wholeS });
    }

    private static double Fastest(float[] ecg, int beats, int blockLength) => Enumerable.Range(0, Rounds).Min(_ =>
    {
        var clock = Stopwatch.StartNew();
        var detector = new RWaveDetector(RateHz);
        for (var start = 0; start < ecg.Length; start += blockLength)
        {
            detector.Push(ecg.AsSpan(start, Math.Min(blockLength, ecg.Length - start)));
        }

        detector.Finish();
        return detector.Beats.Count == beats
            ? clock.Elapsed.TotalSeconds
            : throw new InvalidOperationException($"The detector found {detector.Beats.Count} of {beats} beats.");
    });

    /// <summary>Gaussian P, Q, R, S and T waves at about 75 a minute, on drift and noise.</summary>
    private static (float[] Ecg, int Beats) MakeEcg()
    {
        (double Height, double AtS, double WidthS)[] waves =
            [(0.12, -0.15, 0.02), (-0.1, -0.03, 0.007), (1, 0, 0.009), (-0.2, 0.03, 0.007), (0.3, 0.26, 0.045)];
        var (random, beats) = (new Random(1), 0);
        float[] ecg =
            [.. Enumerable.Range(0, RateHz * Seconds).Select(index => MathF.Sin(index / 200f) + (0.05f * random.NextSingle()))];
        for (var beatS = 1.0; beatS < Seconds - 1; beatS += 0.7 + (0.2 * random.NextDouble()), beats++)
        {
            for (var index = (int)((beatS - 0.3) * RateHz); index < (beatS + 0.5) * RateHz; index++)
            {
                var sinceS = ((double)index / RateHz) - beatS;
                ecg[index] += (float)waves.Sum(
                    wave => wave.Height * Math.Exp(-0.5 * Math.Pow((sinceS - wave.AtS) / wave.WidthS, 2)));
            }
        }

        return (ecg, beats);
    }
}
