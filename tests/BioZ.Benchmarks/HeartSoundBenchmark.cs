using System.Diagnostics;
using BioZ.Cardio.HeartSounds;
using BioZ.Cardio.HeartSounds.Detection;

namespace BioZ.Benchmarks;

/// <summary>Long two-microphone recordings through the default noise removal and the detector, on one thread.</summary>
internal static class HeartSoundBenchmark
{
    private const int LoopS = 60;
    private const double BeatS = 0.8;

    public static Task<object> RunAsync() =>
        Task.FromResult<object>(new { Audacity = Run(rateHz: 44_100, hours: 1), Day = Run(rateHz: 4000, hours: 24) });

    private static Figures Run(int rateHz, int hours)
    {
        var (main, reference) = Loop(rateHz);
        var analysis = new HeartSoundAnalysis(rateHz, hasReference: true);
        var (loops, started) = (hours * 3600 / LoopS, Environment.CpuUsage.TotalTime);
        var earlyBytes = 0L;
        for (var loop = 0; loop < loops; loop++)
        {
            for (var second = 0; second < LoopS; second++)
            {
                analysis.Push(main.AsSpan(second * rateHz, rateHz), reference.AsSpan(second * rateHz, rateHz));
            }

            earlyBytes = loop == 10 ? GC.GetTotalMemory(forceFullCollection: true) : earlyBytes;
        }

        var lateBytes = GC.GetTotalMemory(forceFullCollection: true);
        analysis.Finish();
        using var process = Process.GetCurrentProcess();
        var figures = new Figures(
            TimesRealTime: Math.Round(TimeSpan.FromHours(hours) / (Environment.CpuUsage.TotalTime - started)),
            HeapAfterTenMinutesMb: Math.Round(earlyBytes / 1e6, 1),
            HeapAtEndMb: Math.Round(lateBytes / 1e6, 1),
            PeakProcessMb: Math.Round(process.PeakWorkingSet64 / 1e6),
            Beats: analysis.Detector.Sounds.Count(sound => sound.Kind == HeartSoundKind.S1));
        Console.WriteLine(
            $"{hours} h at {rateHz} Hz: {figures.TimesRealTime} times real time, by processor time; {figures.Beats} of " +
            $"{hours * 3600 / BeatS:F0} beats; heap {figures.HeapAfterTenMinutesMb} MB after ten minutes and " +
            $"{figures.HeapAtEndMb} MB at the end, with the list of sounds; process at most {figures.PeakProcessMb} MB.");
        GC.KeepAlive((main, reference));
        return figures;
    }

    /// <summary>A computed heart under a louder noise that comes and goes, each heard by both microphones.</summary>
    private static (float[] Main, float[] Reference) Loop(int rateHz)
    {
        var random = new Random(1);
        var (main, reference) = (new float[LoopS * rateHz], new float[LoopS * rateHz]);
        for (var k = 0; k < main.Length; k++)
        {
            var timeS = (double)k / rateHz;
            var heart = Thump((timeS % BeatS) - 0.2, 55) + (0.7 * Thump((timeS % BeatS) - 0.5, 85));
            var room = (random.NextDouble() - 0.5) * (1.2 + Math.Sin(17 * timeS)) * Math.Sqrt(rateHz / 4000.0);
            main[k] += (float)(heart + (0.03 * (random.NextDouble() - 0.5)));
            main[(k + (rateHz / 500)) % main.Length] += (float)room;
            reference[k] = (float)(room + (0.1 * heart));
        }

        return (main, reference);

        static double Thump(double t, double hertz) => Math.Exp(-t * t / 0.0005) * Math.Sin(Math.Tau * hertz * t);
    }

    private sealed record Figures(
        double TimesRealTime, double HeapAfterTenMinutesMb, double HeapAtEndMb, double PeakProcessMb, int Beats);
}
