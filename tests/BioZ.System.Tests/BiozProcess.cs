using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using System.Threading.Channels;
using BioZ.Lxi.Mdns;

namespace BioZ.SystemTests;

/// <summary>The real <c>bioz</c> program, as a user's shell would run it.</summary>
internal sealed class BiozProcess : IDisposable
{
    private readonly Channel<string> _lines = Channel.CreateUnbounded<string>();
    private readonly ConcurrentQueue<string> _errorLines = [];
    private readonly Task<string> _errors;

    private BiozProcess(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;

        // So that no test finds, or stops, the modules of another program on this machine.
        start.Environment.TryAdd(MdnsPort.Variable, $"{MdnsPort.PickPrivate()}");
        Process = Process.Start(start)!;
        _errors = ReadErrorsAsync();
        Process.OutputDataReceived += (_, line) =>
            _ = line.Data is null ? _lines.Writer.TryComplete() : _lines.Writer.TryWrite(line.Data);
        Process.BeginOutputReadLine();
    }

    /// <summary>The program in its own build folder, where its static files are found.</summary>
    public static string Path { get; } = System.IO.Path.Combine(
        Needs.RepositoryRoot, "artifacts", "bin", "BioZ.Web", new DirectoryInfo(AppContext.BaseDirectory).Name,
        OperatingSystem.IsWindows() ? "bioz.exe" : "bioz");

    public Process Process { get; }

    public string ErrorsSoFar => string.Concat(_errorLines);

    public static BiozProcess Start(params IEnumerable<string> arguments) => new(new ProcessStartInfo(Path, arguments));

    /// <summary>As in a terminal. A script's background jobs, and all that they start, ignore Ctrl+C.</summary>
    public static BiozProcess StartInterruptible(params IEnumerable<string> arguments) =>
        new(new ProcessStartInfo(Needs.Program("env"), ["--default-signal=INT", Path, .. arguments]));

    public static async Task<Outcome> RunAsync(params IEnumerable<string> arguments)
    {
        using var bioz = Start(arguments);
        return await bioz.FinishAsync();
    }

    /// <summary>Runs a command that must succeed, with <c>--json</c>.</summary>
    public static async Task<JsonElement> JsonAsync(params IEnumerable<string> arguments)
    {
        var outcome = await RunAsync([.. arguments, "--json"]);
        Assert.True(outcome.ExitCode == 0, $"Exit {outcome.ExitCode}: {outcome.Error}");
        return JsonElement.Parse(outcome.Output);
    }

    public async Task<string> NextLineContainingAsync(string text)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        await foreach (var line in _lines.Reader.ReadAllAsync(patience.Token))
        {
            if (line.Contains(text, StringComparison.Ordinal))
            {
                return line;
            }
        }

        throw new InvalidOperationException($"bioz ended without printing '{text}': {await _errors}");
    }

    public async Task<Outcome> FinishAsync()
    {
        await Process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
        return new Outcome(Process.ExitCode, string.Join('\n', await _lines.Reader.ReadAllAsync().ToListAsync()), await _errors);
    }

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
    }

    private async Task<string> ReadErrorsAsync()
    {
        while (await Process.StandardError.ReadLineAsync() is { } line)
        {
            _errorLines.Enqueue(line + Environment.NewLine);
        }

        return ErrorsSoFar;
    }

    internal sealed record Outcome(int ExitCode, string Output, string Error);
}
