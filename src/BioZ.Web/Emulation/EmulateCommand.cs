using System.CommandLine;
using BioZ.Emulator;
using BioZ.Impedance;
using BioZ.Lxi.Mdns;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Emulation;

/// <summary><c>bioz emulate</c>: virtual modules, until stopped.</summary>
internal static class EmulateCommand
{
    private static readonly TimeSpan ClockPatience = TimeSpan.FromSeconds(60);

    private static readonly Option<int?> Count = new("--count")
    {
        Description = "How many modules; by default 1, or as many as --model or the subject's layout has.",
    };

    private static readonly Option<string> Model = new("--model")
    {
        Description = "M1 or Q4, or a list such as Q4,M1 whose last model fills the rest of --count.",
        DefaultValueFactory = _ => "M1",
    };

    private static readonly Option<bool> Belt = new("--belt")
    {
        Description = "Space a Q4's 16 electrodes evenly round one body, for scans. Without it they are on four sites.",
    };

    private static readonly Option<string> Interface = new("--interface")
    {
        Description = "Serve on this network interface, on the standard LXI ports. Without it: loopback, on free ports.",
    };

    private static readonly Option<bool> SeparateSamples = new("--separate-samples")
    {
        Description = "Give each site a sample of its own, so that none hears another's tones.",
    };

    private static readonly Option<int?> FirstSerial = new("--first-serial")
    {
        Description = "The first serial number. Without it, the lowest that is free on the network.",
    };

    private static readonly Option<int> Seed = new("--seed")
    {
        Description = "Picks the tissue, the oscillators' errors and the noise.",
        DefaultValueFactory = _ => 1,
    };

    public static Command Create()
    {
        var command = new Command("emulate", "Runs virtual modules until stopped.")
        {
            Count,
            Model,
            Belt,
            Interface,
            SeparateSamples,
            FirstSerial,
            Seed,
        };
        LoadOptions.All.Concat(SubjectOptions.All).ToList().ForEach(command.Add);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult call, CancellationToken stop)
    {
        var subject = SubjectOptions.Read(call, call.GetValue(Seed), SeparateSamples, LoadOptions.Modulation);
        VirtualModel[] models = [.. call.GetRequiredValue(Model).Split(',', StringSplitOptions.TrimEntries).Select(ModelNamed)];
        var count = call.GetValue(Count) ?? Math.Max(subject?.Sites.Count ?? 1, models.Length);
        if (count < models.Length && count > 0)
        {
            throw new InvalidRequestException($"--model lists {models.Length} modules: raise --count or leave it out.");
        }

        if (call.GetValue(Belt) && (call.GetValue(SeparateSamples) || !models.Contains(VirtualModel.Q4)))
        {
            throw new InvalidRequestException("--belt is one body under a Q4: give --model Q4, and no --separate-samples.");
        }

        await using var rack = await VirtualRack.StartAsync(
            new VirtualRackOptions
            {
                Count = InRange(Count, count, VirtualRackOptions.MaxCount),
                Models = models,
                Belt = call.GetValue(Belt),
                Subject = subject,
                FirstSerial = call.GetValue(FirstSerial) is { } first
                    ? InRange(FirstSerial, first, VirtualRackOptions.MaxFirstSerial)
                    : null,
                Interface = call.GetValue(Interface),
                SeparateSamples = call.GetValue(SeparateSamples),
                Seed = call.GetValue(Seed),
                Load = LoadOptions.Read(call, call.GetValue(Seed)),
                MdnsPort = MdnsPort.FromEnvironment(),
            },
            stop);

        Terminal.Progress("Waiting for the clocks to settle…");
        var settling = rack.WaitForClocksAsync(stop).WaitAsync(ClockPatience, stop);
        await settling.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Terminal.Progress("");
        if (settling.IsFaulted)
        {
            Terminal.Warn("The clocks have not settled after a minute: check that the grandmaster answers delay requests.");
        }

        if (!stop.IsCancellationRequested)
        {
            Report(call, rack.Modules);
        }

        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static void Report(ParseResult call, IReadOnlyList<VirtualModule> modules) => call.Print(
        new { Modules = modules.Select(module => new { Address = module.Address.ToString(), module.Identity.SerialNumber }) },
        () => string.Join('\n', modules
            .Select(module => $"{module.Identity.Model} {module.Identity.SerialNumber} at {module.Address}")
            .Append("Press Ctrl+C to stop.")));

    private static VirtualModel ModelNamed(string name) =>
        Enum.GetNames<VirtualModel>().Contains(name, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<VirtualModel>(name, ignoreCase: true)
            : throw new InvalidRequestException($"There is no model '{name}': give M1 or Q4.");

    private static int InRange(Option option, int value, int most) =>
        value >= 1 && value <= most ? value : throw new InvalidRequestException($"{option.Name} is {value}: give 1 to {most}.");
}
