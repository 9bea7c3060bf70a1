using System.Diagnostics;
using System.Runtime.InteropServices;
using BioZ.Benchmarks.Peers;
using BioZ.Dsp.Dft;

namespace BioZ.Benchmarks;

/// <summary>The DFT core beside FFTW and OpenBLAS. BioZ starts from integer codes; the others are given floats.</summary>
internal static unsafe class DftBenchmark
{
    private const int Samples = 2000;
    private const int LargestBatch = 256;
    private const int FullScale = 1 << 17;

    // Half odd and half even, which makes the core read the frame twice: its worst case.
    private static readonly int[] Cycles = [5, 10, 21, 50, 101, 200, 501, 998];

    public static Task<object> RunAsync()
    {
        var random = new Random(1);
        int[] codes = [.. Enumerable.Range(0, Samples).Select(_ => random.Next(-FullScale, FullScale))];
        float[] frame = [.. codes.Select(code => (float)code)];
        using var fftw = Fftw.IsInstalled ? new Fftw(frame) : null;
        List<Contender> contenders = [.. Ours(codes), .. OpenBlas.LoadForEveryCore().SelectMany(blas => Products(blas, frame))];
        if (fftw is not null)
        {
            contenders.Add(new Contender("fftw", "real FFT, patient plan", 1, fftw.Transform, () => fftw.Phasors(Cycles)));
        }

        // Short turns, interleaved, and the best of each: other work on the machine then spoils no one's figure.
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < TimeSpan.FromSeconds(8);)
        {
            contenders.ForEach(contender => contender.TakeTurn());
        }

        var exact = Table(transposed: true).Chunk(Samples)
            .Select(row => row.Zip(codes, (factor, code) => factor * code).Sum()).ToArray();
        var best = contenders.GroupBy(contender => contender.Name).Select(same => same.MinBy(one => one.BestNs)!).ToList();
        var errors = best.ToDictionary(
            one => one.Name, one => one.Phasors().Zip(exact, (a, b) => Math.Abs(a - b)).Max() / FullScale);
        Console.WriteLine($"{Samples} samples, {Cycles.Length} tones. Errors are shares of full scale.");
        foreach (var one in best)
        {
            var ratio = one.BestNs / best[0].BestNs;
            Console.WriteLine($"{one.Name,-9}{one.BestNs,7:F0} ns {ratio,6:F1} x   error {errors[one.Name]:E1}   {one.Setting}");
        }

        if (!errors.ContainsKey("fftw") || !errors.ContainsKey("openblas"))
        {
            Console.WriteLine("Install libfftw3-single3 and libopenblas0-serial to compare with both.");
        }

        return Task.FromResult<object>(new
        {
            NsPerFrame = best.ToDictionary(one => one.Name, one => Math.Round(one.BestNs, 1)),
            ErrorOfFullScale = errors,
        });
    }

    private static IEnumerable<Contender> Ours(int[] codes)
    {
        for (var lanes = ToneDft.WidestLanes; lanes == ToneDft.WidestLanes || lanes >= 4; lanes /= 2)
        {
            var (dft, phasors) = (new ToneDft(Samples, Cycles, lanes), new float[2 * Cycles.Length]);
            var name = lanes == ToneDft.WidestLanes ? "bioz" : $"bioz{32 * lanes}";
            yield return new Contender(name, $"{32 * lanes}-bit vectors", 1, () => dft.Transform(codes, phasors), () => phasors);
        }
    }

    private static List<Contender> Products(OpenBlas blas, float[] frame)
    {
        var outputs = 2 * Cycles.Length;
        var frames = Aligned([.. Enumerable.Repeat(frame, LargestBatch).SelectMany(samples => samples)]);
        List<Contender> products = [];
        foreach (var transposed in (bool[])[false, true])
        {
            var table = Aligned([.. Table(transposed).Select(factor => (float)factor)]);
            foreach (var batch in (int[])[1, 4, 8, 12, 16, 24, 30, 64, LargestBatch])
            {
                var results = Aligned(new float[batch * outputs]);
                products.Add(new Contender(
                    "openblas",
                    $"sgemm, {blas.Core} kernels, {batch} frames at once{(transposed ? ", table transposed" : "")}",
                    batch,
                    () => blas.Multiply(frames, batch, Samples, table, transposed, results, outputs),
                    () => new Span<float>(results, outputs).ToArray()));
            }
        }

        return products;
    }

    private static IEnumerable<double> Table(bool transposed)
    {
        var outputs = 2 * Cycles.Length;
        return Enumerable.Range(0, Samples * outputs).Select(index =>
        {
            var (output, sample) = transposed ? (index / Samples, index % Samples) : (index % outputs, index / outputs);
            var (sin, cos) = Math.SinCos(Math.Tau * Cycles[output / 2] * sample / Samples);
            return (output % 2 == 0 ? cos : -sin) * 2 / Samples;
        });
    }

    /// <summary>A copy on a cache line's boundary, which lives until the benchmark's process ends.</summary>
    private static float* Aligned(float[] values)
    {
        var copy = (float*)NativeMemory.AlignedAlloc((nuint)(values.Length * sizeof(float)), 64);
        values.CopyTo(new Span<float>(copy, values.Length));
        return copy;
    }

    private sealed record Contender(string Name, string Setting, int FramesPerCall, Action Call, Func<float[]> Phasors)
    {
        public double BestNs { get; private set; } = double.PositiveInfinity;

        public void TakeTurn()
        {
            var calls = LargestBatch / FramesPerCall;
            Call();
            var start = Stopwatch.GetTimestamp();
            for (var call = 0; call < calls; call++)
            {
                Call();
            }

            BestNs = Math.Min(BestNs, (Stopwatch.GetTimestamp() - start) * 1e9 / Stopwatch.Frequency / (calls * FramesPerCall));
        }
    }
}
