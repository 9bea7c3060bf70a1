using System.Text.Json;
using BioZ.Benchmarks;

// Each benchmark prints its figures for people and returns them for --json.
var benchmarks = new Dictionary<string, Func<Task<object>>>
{
    ["dft"] = DftBenchmark.RunAsync,
    ["fft"] = FftBenchmark.RunAsync,
    ["ptp"] = PtpBenchmark.RunAsync,
    ["fit"] = FitBenchmark.RunAsync,
    ["ecg"] = EcgBenchmark.RunAsync,
    ["review"] = ReviewBenchmark.RunAsync,
    ["sounds"] = HeartSoundBenchmark.RunAsync,
};

if (args.Length == 0 || !benchmarks.TryGetValue(args[0], out var run))
{
    Console.Error.WriteLine($"Name a benchmark: {string.Join(", ", benchmarks.Keys)}. Add --json for one last line of JSON.");
    return 2;
}

var figures = await run();
if (args.Contains("--json"))
{
    Console.WriteLine(JsonSerializer.Serialize(figures, JsonSerializerOptions.Web));
}

return 0;
