using System.Diagnostics;
using System.Numerics;
using System.Text.Json;
using BioZ.Impedance.Fitting;
using BioZ.Impedance.Spectra;

namespace BioZ.Benchmarks;

/// <summary>
/// Cole fits a second, beside SciPy's Levenberg-Marquardt on the same noisy frames. Each figure is the best of several passes.
/// </summary>
internal static class FitBenchmark
{
    private const int Frames = 200;

    // SciPy gets a start read off the data and an analytic Jacobian, which is its fastest use.
    private const string SciPy = """
        import json, sys, time
        import numpy as np
        from scipy.optimize import least_squares
        given = json.load(sys.stdin)
        jw = 2j * np.pi * np.array(given["hertz"])
        frames = np.array(given["real"]) + 1j * np.array(given["imaginary"])
        def residuals(p, z):
            r = (p[1] + (p[0] - p[1]) / (1 + (jw * np.exp(p[2])) ** p[3]) - z) / abs(z)
            return np.concatenate([r.real, r.imag])
        def jacobian(p, z):
            log = np.log(jw) + p[2]
            arc = 1 / (1 + np.exp(p[3] * log))
            slope = (p[1] - p[0]) * arc * (1 - arc)
            j = np.array([arc, 1 - arc, slope * p[3], slope * log]) / abs(z)
            return np.concatenate([j.real, j.imag], axis=1).T
        def fit(z):
            start = [z.real.max(), z.real.min(), -np.log(abs(jw[z.imag.argmin()])), 0.8]
            return np.sqrt(2 * least_squares(residuals, start, jacobian, method="lm", args=(z,)).cost / len(z))
        best = float("inf")
        for _ in range(8):
            began = time.process_time()
            rms = [fit(z) for z in frames]
            best = min(best, time.process_time() - began)
        print(json.dumps({"perSecond": len(frames) / best, "rms": rms}))
        """;

    public static async Task<object> RunAsync()
    {
        var rows = new List<object>();
        Console.WriteLine("Cole fits a second on one core");
        Console.WriteLine($"{"tones",6}{"SciPy",9}{"cold",9}{"ratio",7}{"warm",9}{"ratio",7}{"general",9}{"bytes",7}  worst "
            + "residual / SciPy's");
        foreach (var tones in new[] { 4, 8, 64 })
        {
            var hertz = Enumerable.Range(0, tones).Select(i => 3e3 * Math.Pow(150, i / (tones - 1.0))).ToArray();
            var frames = NoisyFrames(hertz);
            var (scipy, scipyRms) = await RunSciPyAsync(hertz, frames);
            var fitter = new ColeFitter(hertz);
            var rms = new double[Frames];
            void Pass(bool warm)
            {
                for (var i = 0; i < Frames; i++)
                {
                    if (!warm)
                    {
                        fitter.Reset();
                    }

                    rms[i] = fitter.TryFit(frames[i], out var fit) ? fit.RelativeRms : double.NaN;
                }
            }

            var cold = Frames * PassesPerSecond(() => Pass(warm: false));
            var worst = rms.Zip(scipyRms, (ours, theirs) => ours / theirs).Max();
            var warm = Frames * PassesPerSecond(() => Pass(warm: true));
            worst = Math.Max(worst, rms.Zip(scipyRms, (ours, theirs) => ours / theirs).Max());
            var before = GC.GetAllocatedBytesForCurrentThread();
            Pass(warm: true);
            var bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            var general = PassesPerSecond(() => SpectrumFitter.Fit(new Spectrum(hertz, frames[0]), ImpedanceModel.Parse("cole")));

            Console.WriteLine($"{tones,6}{scipy,9:0}{cold,9:0}{cold / scipy,7:0.0}{warm,9:0}{warm / scipy,7:0.0}"
                + $"{general,9:0}{bytes,7}  {worst:0.000000}");
            rows.Add(new
            {
                tones,
                SciPyPerSecond = scipy,
                ColdPerSecond = cold,
                WarmPerSecond = warm,
                GeneralPerSecond = general,
                ColdRatio = cold / scipy,
                WarmRatio = warm / scipy,
                AllocatedBytes = bytes,
                WorstResidualRatio = worst,
            });
        }

        return new { Fits = rows };
    }

    /// <summary>A body-like load whose R0 swings by 1 %, with 0.2 % of noise.</summary>
    private static Complex[][] NoisyFrames(double[] hertz)
    {
        var noise = new MathNet.Numerics.Distributions.Normal(0, 0.002, new Random(1));
        return [.. Enumerable.Range(0, Frames).Select(frame => hertz.Select(tone =>
            (136 + ((69 + (2 * Math.Sin(frame / 30.0))) / (1 + Complex.Pow(new Complex(0, Math.Tau * tone * 4.4e-6), 0.7))))
            * new Complex(1 + noise.Sample(), noise.Sample())).ToArray())];
    }

    private static double PassesPerSecond(Action pass)
    {
        var best = double.MaxValue;
        for (var total = Stopwatch.StartNew(); total.Elapsed.TotalSeconds < 2;)
        {
            var began = Stopwatch.GetTimestamp();
            pass();
            best = Math.Min(best, Stopwatch.GetElapsedTime(began).TotalSeconds);
        }

        return 1 / best;
    }

    private static async Task<(double PerSecond, double[] Rms)> RunSciPyAsync(double[] hertz, Complex[][] frames)
    {
        var start = new ProcessStartInfo(File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3", ["-c", SciPy])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["OPENBLAS_NUM_THREADS"] = "1" },
        };
        using var python = Process.Start(start)!;
        await python.StandardInput.WriteAsync(JsonSerializer.Serialize(new
        {
            hertz,
            real = frames.Select(frame => frame.Select(ohms => ohms.Real)),
            imaginary = frames.Select(frame => frame.Select(ohms => ohms.Imaginary)),
        }));
        python.StandardInput.Close();
        var output = await python.StandardOutput.ReadToEndAsync();
        await python.WaitForExitAsync();
        var result = python.ExitCode == 0
            ? JsonElement.Parse(output)
            : throw new IOException("SciPy did not run: install python3-scipy.");
        return (result.GetProperty("perSecond").GetDouble(), result.GetProperty("rms").Deserialize<double[]>()!);
    }
}
