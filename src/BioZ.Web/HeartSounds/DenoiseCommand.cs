using System.CommandLine;
using BioZ.Analysis;
using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Exchange.HeartSounds;
using BioZ.Formats.Wav;
using BioZ.Impedance;
using BioZ.Web.CommandLine;

namespace BioZ.Web.HeartSounds;

internal static class DenoiseCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("IN.wav") { Description = "Main microphone on the left, reference on the right." };
        var output = new Argument<string>("OUT.wav") { Description = "Becomes 16-bit mono of the same rate and length." };
        var method = new Option<string>("--method")
        {
            Description = $"One of {MethodNames}. By default separation, or wavelet for one channel.",
        };
        var command = new Command("denoise", "Removes room noise from a recording of heart sounds.") { input, output, method };
        command.SetAction((call, cancellation) => Task.Run(() =>
        {
            var (from, to) = (call.GetRequiredValue(input), call.GetRequiredValue(output));
            var done = Clean(from, to, call.GetValue(method) is { } name ? MethodNamed(name) : null, cancellation);
            foreach (var warning in done.Warnings)
            {
                Terminal.Warn(warning);
            }

            call.Print(done, () => $"Cleaned {Show.Value(done.DurationS, "s")} by the method '{NameOf(done.Method)}' into {to}.");
        }, cancellation));
        return command;
    }

    private static string MethodNames => string.Join(", ", Enum.GetValues<DenoiseMethod>().Select(NameOf));

    private static string NameOf(DenoiseMethod method) => method.ToString().ToLowerInvariant();

    private static DenoiseMethod MethodNamed(string name) =>
        name.All(char.IsLetter) && Enum.TryParse<DenoiseMethod>(name, ignoreCase: true, out var method)
            ? method
            : throw new InvalidRequestException($"There is no method '{name}': pick one of {MethodNames}.");

    /// <summary>The output appears only once it is whole, so a failure leaves an earlier one as it was.</summary>
    private static WavCleaning Clean(string from, string to, DenoiseMethod? method, CancellationToken cancellation)
    {
        using var wav = WavReader.Open(from);
        CheckOutput(from, to);
        var partial = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(to))!, $"bioz-{Guid.NewGuid():N}.partial");
        try
        {
            WavCleaning done;
            using (var file = File.Create(partial))
            {
                done = WavCleaning.Run(
                    wav, file, method, share => Terminal.Progress($"Cleaning: {Show.Percent(share)}"), cancellation);
            }

            File.Move(partial, to, overwrite: true);
            return done;
        }
        finally
        {
            Terminal.Progress("");
            File.Delete(partial);
        }
    }

    private static void CheckOutput(string from, string to)
    {
        if (!to.EndsWith(".wav", StringComparison.OrdinalIgnoreCase) || Directory.Exists(to))
        {
            throw new InvalidRequestException($"'{to}' is not the name of a WAV file: give one that ends in .wav.");
        }

        var target = new FileInfo(to);
        if (target.Directory is not { Exists: true })
        {
            throw new InvalidRequestException($"There is no folder '{target.DirectoryName}': create it first.");
        }

        // Links and letter case give one file many names, but they all share its length and its time to the tick.
        var source = (FileInfo?)File.ResolveLinkTarget(Path.GetFullPath(from), returnFinalTarget: true) ?? new FileInfo(from);
        if (target.Exists && (target.Length, target.LastWriteTimeUtc) == (source.Length, source.LastWriteTimeUtc))
        {
            throw new InvalidRequestException("The output would replace the recording itself: give it another name.");
        }
    }
}
