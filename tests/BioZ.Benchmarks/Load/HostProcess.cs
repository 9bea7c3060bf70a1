using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using BioZ.Lxi.Mdns;
using BioZ.Web.Health;

namespace BioZ.Benchmarks.Load;

/// <summary>The real <c>bioz serve</c> in a process of its own, so that its time and memory are its own.</summary>
internal sealed class HostProcess : IDisposable
{
    private readonly Process _process;

    private HostProcess(Process process, HttpClient http) => (_process, Http) = (process, http);

    public HttpClient Http { get; }
    public Uri Address => Http.BaseAddress!;

    /// <summary>In its own build folder, where its static files are found.</summary>
    private static string Program => Path.Combine(
        AppContext.BaseDirectory, "..", "..", "BioZ.Web", new DirectoryInfo(AppContext.BaseDirectory).Name, "bioz");

    public static async Task<HostProcess> ServeAsync(string data, IEnumerable<string> arguments)
    {
        var token = await RunAsync(data, ["token", "create", "--role", "operator", "--role", "reviewer"]);
        var process = Start(data, ["serve", "--urls", "http://127.0.0.1:0", .. arguments]);
        var started = JsonElement.Parse(await process.StandardOutput.ReadLineAsync() ?? throw new IOException("No server."));
        var http = new HttpClient { BaseAddress = new(started.GetProperty("url").GetString()!) };
        http.DefaultRequestHeaders.Authorization = new("Bearer", token.GetProperty("token").GetString());
        return new HostProcess(process, http);
    }

    /// <summary>Runs a command that must succeed.</summary>
    public static async Task<JsonElement> RunAsync(string data, string[] arguments)
    {
        using var process = Start(data, arguments);
        var output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? JsonElement.Parse(output) : throw new IOException($"bioz {arguments[0]} failed.");
    }

    /// <summary>The time and the most memory that a command takes.</summary>
    public static async Task<(double Seconds, double Megabytes)> CostAsync(string data, params string[] arguments)
    {
        var (clock, peakBytes) = (Stopwatch.StartNew(), 0L);
        using var process = Start(data, arguments);
        for (var output = process.StandardOutput.ReadLineAsync(); !output.IsCompleted; await Task.WhenAny(output, Task.Delay(20)))
        {
            process.Refresh();
            peakBytes = Math.Max(peakBytes, process.PeakWorkingSet64);
        }

        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, peakBytes / 1e6)
            : throw new IOException($"bioz {arguments[0]} failed.");
    }

    public async Task<JsonElement> GetAsync(string route) => await Http.GetFromJsonAsync<JsonElement>($"api/v1/{route}");

    public async Task<JsonElement> PostAsync(string route, object? body = null)
    {
        using var response = await Http.PostAsJsonAsync($"api/v1/{route}", body ?? new { });
        var text = await response.Content.ReadAsStringAsync();
        return response.IsSuccessStatusCode ? JsonElement.Parse(text == "" ? "{}" : text) : throw new HttpRequestException(text);
    }

    public async Task<HostHealth> HealthAsync() => (await Http.GetFromJsonAsync<HostHealth>("api/v1/status/host"))!;

    public void Dispose()
    {
        Http.Dispose();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private static Process Start(string data, string[] arguments) => Process.Start(
        new ProcessStartInfo(Program, [.. arguments, "--data", data, "--json"])
        {
            RedirectStandardOutput = true,
            Environment = { [MdnsPort.Variable] = $"{MdnsPort.PickPrivate()}" },
        })!;
}
