using System.Diagnostics;
using BioZ.Dsp.Dft;

namespace BioZ.Benchmarks;

/// <summary>The tone DFT beside the FFT as the tones grow in number, and which of them a run would take.</summary>
internal static class FftBenchmark
{
    private const int Samples = 2000;
    private const int CallsPerTurn = 100;

    private static readonly int[] ToneCounts = [8, 32, 48, 64, 96, 128, 160, 192, 256, 999];

    public static Task<object> RunAsync()
    {
        var random = new Random(1);
        int[] codes = [.. Enumerable.Range(0, Samples).Select(_ => random.Next(-1 << 17, 1 << 17))];
        var rows = Array.ConvertAll(ToneCounts, tones => Measure(codes, tones));
        Console.WriteLine($"{Samples} samples.\nTones   DFT ns   FFT ns  Taken");
        foreach (var row in rows)
        {
            Console.WriteLine($"{row.Tones,5}{row.DftNs,9:F0}{row.FftNs,9:F0}  {(row.TakesFft ? "FFT" : "DFT")}");
        }

        var worstLoss = rows.Max(row => (row.TakesFft ? row.FftNs : row.DftNs) / Math.Min(row.FftNs, row.DftNs));
        Console.WriteLine($"The one taken needs at most {worstLoss:F2} times as long as the faster.");
        return Task.FromResult<object>(new { Rows = rows, WorstLoss = worstLoss });
    }

    // Short turns, interleaved, and the best of each: other work on the machine then spoils neither figure.
    private static Row Measure(int[] codes, int tones)
    {
        var (cycles, phasors) = (Enumerable.Range(1, tones).ToArray(), new float[2 * tones]);
        FrameTransform[] transforms = [new(Samples, cycles, byFft: false), new(Samples, cycles, byFft: true)];
        double[] bestNs = [double.PositiveInfinity, double.PositiveInfinity];
        for (var clock = Stopwatch.StartNew(); clock.ElapsedMilliseconds < 600;)
        {
            foreach (var (index, transform) in transforms.Index())
            {
                var start = Stopwatch.GetTimestamp();
                for (var call = 0; call < CallsPerTurn; call++)
                {
                    transform.Transform(codes, phasors);
                }

                bestNs[index] = Math.Min(bestNs[index], Stopwatch.GetElapsedTime(start).TotalNanoseconds / CallsPerTurn);
            }
        }

        return new Row(tones, bestNs[0], bestNs[1], FrameTransform.IsFftFaster(Samples, tones));
    }

    private sealed record Row(int Tones, double DftNs, double FftNs, bool TakesFft);
}
