using System.Globalization;
using System.Text.Json;
using BioZ.Benchmarks;
using BioZ.Benchmarks.Endurance;
using BioZ.Benchmarks.Load;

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
    ["capacity"] = () => CapacityBenchmark.RunAsync(Number("--modules", 64)),
    ["most-modules"] = () => CapacityBenchmark.FindMostAsync(Number("--from", 128)),
    ["viewers"] = () => ViewerBenchmark.RunAsync(Number("--modules", 64), Number("--viewers", 50), Number("--browsers", 2)),
    ["scaling"] = ScalingBenchmark.RunAsync,
    ["soak"] = () => Soak.RunAsync(TimeSpan.FromMinutes(Number("--minutes", 60)), Number("--seed", 1)),
};

if (args is [SocketReader.Command, .. var streams])
{
    SocketReader.Serve(streams);
    return 0;
}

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

return figures is SoakResult { Faults.Count: > 0 } ? 1 : 0;

int Number(string option, int otherwise) => Array.IndexOf(args, option) is >= 0 and var at
    ? int.Parse(args.ElementAtOrDefault(at + 1) ?? "", CultureInfo.InvariantCulture)
    : otherwise;
