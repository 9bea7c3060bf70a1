using System.CommandLine;
using BioZ.Acquisition.Safety;
using BioZ.Instruments.FirmwareCheck;
using BioZ.Lxi;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Modules;

/// <summary><c>bioz check-module</c>.</summary>
internal static class CheckModuleCommand
{
    public static Command Create()
    {
        var address = new Argument<string>("ADDRESS") { Description = "The module's HOST[:PORT] or VISA name." };
        var command = new Command(
            "check-module",
            "Tests a module's firmware against the protocol. Current flows only into its fixture. Take its electrodes off first.")
        {
            address, DataOption.Option,
        };
        command.SetAction((call, interrupted) =>
            RunAsync(call, DeviceAddress.Parse(call.GetRequiredValue(address)), interrupted));
        return command;
    }

    private static async Task RunAsync(ParseResult call, DeviceAddress address, CancellationToken interrupted)
    {
        using var folder = call.OpenDataFolder();
        await using var audit = new AuditLog(folder, TimeProvider.System);
        var report = await new ModuleCheck(folder, audit)
            .RunAsync(Actor.CommandLine, address, call.GetValue(Terminal.JsonOption) ? null : Show, interrupted);
        call.Print(report, () => $"{report.Identity}: {report.Summary}");
        if (!report.Conforms)
        {
            var failed = report.Clauses.Where(clause => clause.Verdict == Verdict.Fail).Select(clause => clause.Clause);
            throw new IOException(report.Problem ?? $"{address} does not keep the protocol: see {string.Join(", ", failed)}.");
        }
    }

    private static void Show(ClauseResult result) => Console.WriteLine(Terminal.Plain(
        $"{result.Verdict.ToString().ToLowerInvariant(),-8} {result.Clause,-15} {result.Rule}. {result.Detail}".TrimEnd()));
}
