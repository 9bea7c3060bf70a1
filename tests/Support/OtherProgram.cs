using System.Diagnostics;

namespace BioZ.Tests.Support;

/// <summary>Someone else's program, as the judge of a file.</summary>
internal static class OtherProgram
{
    /// <summary>Its standard output. It must succeed.</summary>
    public static Task<string> RunAsync(string name, params IEnumerable<string> arguments) =>
        RunAsync(new ProcessStartInfo(Needs.Program(name), arguments));

    public static async Task<string> RunAsync(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, $"{start.FileName} ended with {process.ExitCode}: {await errors}");
        return await output;
    }
}
