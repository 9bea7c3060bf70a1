using System.CommandLine;
using BioZ.Web.Accounts;
using BioZ.Web.Analyses;
using BioZ.Web.Archive;
using BioZ.Web.Audit;
using BioZ.Web.Calibration;
using BioZ.Web.Demo;
using BioZ.Web.Emulation;
using BioZ.Web.HeartSounds;
using BioZ.Web.Hosting;
using BioZ.Web.Modules;
using BioZ.Web.Runs;
using BioZ.Web.Sessions;
using BioZ.Web.Spectra;

namespace BioZ.Web.CommandLine;

/// <summary>The <c>bioz</c> command tree.</summary>
internal static class Cli
{
    public static RootCommand CreateRoot()
    {
        var analyze = new Command("analyze", "Analyses a recorded signal file.");
        foreach (var command in AnalyzeCommands.Create().Append(SoundsCommand.Create()))
        {
            analyze.Add(command);
        }

        return new RootCommand("Measures bioimpedance with modules on an LXI network. For research; not a medical device.")
        {
            DemoCommand.Create(),
            ServeCommand.Create(),
            EmulateCommand.Create(),
            DiscoverCommand.Create(),
            CheckModuleCommand.Create(),
            PlanCommand.Create(),
            CalibrateCommand.Create(),
            RecordCommand.Create(),
            LeadsCommand.Create(),
            Meters.MeterCommand.Create(),
            StopCommand.Create(),
            SessionsCommand.Create(),
            ArchiveCommands.Backup(),
            SpectrumCommand.Create(),
            Vitals.Import.SignalsCommand.Create(),
            analyze,
            DenoiseCommand.Create(),
            AccountCommands.CreateUser(),
            AccountCommands.CreateToken(),
            AuditCommand.Create(),
            Terminal.JsonOption,
        };
    }

    public static async Task<int> RunAsync(string[] arguments)
    {
        // Without this, a note that starts with @ would be read as the name of a file of arguments.
        var parsed = CreateRoot().Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            Terminal.Error($"{parsed.Errors[0].Message} Add --help to see how this command is called.");
            await RefusedCalls.AuditAsync(parsed, new FormatException(parsed.Errors[0].Message));
            return ExitStatus.WrongCall;
        }

        try
        {
            return await parsed.InvokeAsync(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(20),
            });
        }
        catch (Exception failure)
        {
            Terminal.Error(ExitStatus.Sentence(failure));
            await RefusedCalls.AuditAsync(parsed, failure);
            return ExitStatus.Of(failure);
        }
    }
}
