using System.CommandLine;
using BioZ.Acquisition;
using BioZ.Exchange.Exports;
using BioZ.Impedance.Excitation;
using BioZ.Lxi;
using BioZ.Storage.Audit;

namespace BioZ.Web.CommandLine;

/// <summary>What the commands that talk to modules share. They know only the modules that they are given.</summary>
internal static class CommandLab
{
    public static Option<string[]> ModuleOption(bool required) => new("--module")
    {
        Description = "A module's HOST[:PORT] or VISA name; may be repeated.",
        HelpName = "ADDRESS",
        Required = required,
    };

    public static Option<string[]> ToneOption(bool required) => new("--tone")
    {
        Description = "FREQUENCY:CURRENT[:DEGREES] in hertz and amperes rms, such as 50k:100u; may be repeated.",
        HelpName = "TONE",
        Required = required,
    };

    public static List<Tone> Tones(this ParseResult call, Option<string[]> option) =>
        [.. (call.GetValue(option) ?? []).Select(Tone.Parse)];

    public static List<DeviceAddress> Addresses(this ParseResult call, Option<string[]> option) =>
        [.. (call.GetValue(option) ?? []).Select(DeviceAddress.Parse)];

    /// <summary>Runs the work with a laboratory. However it ends, even by Ctrl+C, current is off and the log is stored.</summary>
    public static async Task<int> WithLabAsync(
        this ParseResult call, IEnumerable<DeviceAddress> modules, Func<Laboratory, Task<int>> work,
        CancellationToken interrupted)
    {
        using var folder = call.OpenDataFolder();
        await using var audit = new AuditLog(folder, TimeProvider.System);
        await using var lab = new Laboratory(folder, audit, TimeProvider.System);
        await using var alarms = new AlarmPrinter(lab.Alarms);
        lab.Modules.Watch(modules);
        var working = work(lab);
        try
        {
            await ((Task)working).WaitAsync(interrupted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await lab.DisposeAsync();
            return await working;
        }
        catch (Exception failure) when (lab.Experiment.Run is not null)
        {
            RefusedCalls.Exempt(failure);
            throw;
        }
        finally
        {
            Terminal.Progress("");
        }
    }

    public static SessionExports NewExports(this Laboratory lab) => new(lab.Sessions, lab.Audit, lab.Folder, lab.Time);

    /// <summary>Shows progress until the work ends.</summary>
    public static async Task<T> WithProgressAsync<T>(this Task<T> work, Func<string> progress)
    {
        while (await Task.WhenAny(work, Task.Delay(200)) != work)
        {
            Terminal.Progress(progress());
        }

        Terminal.Progress("");
        return await work;
    }
}
