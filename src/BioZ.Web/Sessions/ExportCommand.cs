using System.CommandLine;
using BioZ.Exchange.Exports;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Sessions;

/// <summary><c>bioz sessions export</c>.</summary>
internal static class ExportCommand
{
    public static Command Create()
    {
        var id = SessionsCommand.IdArgument();
        var path = new Option<string>("--out")
        {
            Description = $"The file. Its ending picks the format: {ExportFormat.Endings}.",
            HelpName = "FILE",
            Required = true,
        };
        var from = new Option<string>("--from") { Description = "Start this far into the session.", HelpName = "SECONDS" };
        var to = new Option<string>("--to") { Description = "End just before this time.", HelpName = "SECONDS" };
        var rate = new Option<string>("--rate") { Description = "Average down to this many rows a second.", HelpName = "HZ" };
        var cole = new Option<bool>("--cole") { Description = "Add the Cole parameters of every row." };
        var module = new Option<string>("--module") { Description = "Only this module.", HelpName = "SERIAL" };
        var command = new Command("export", "Writes a session, or its report, to a file.")
        {
            id, path, from, to, rate, cole, module, DataOption.Option,
        };
        command.SetAction(async (call, cancel) =>
        {
            double? Given(Option<string> option, string unit) =>
                call.GetValue(option) is { } text ? Quantity.Parse(text, unit) : null;
            var scope = new ExportScope(
                Given(from, "s"), Given(to, "s"), Given(rate, "Hz"), call.GetValue(cole), call.GetValue(module));
            var target = ExportTarget.Check(call.GetRequiredValue(path));
            using var folder = call.OpenDataFolder();
            await using var audit = new AuditLog(folder, TimeProvider.System);
            var exports = new SessionExports(new SessionStore(folder, audit), audit, folder, TimeProvider.System);

            // Ctrl+C is only listened for once this action has first yielded.
            var files = await Task.Run(
                () => target.WriteAsync(Actor.CommandLine, exports, call.GetRequiredValue(id), scope, cancel), cancel);
            call.Print(new { files }, () => $"Wrote {string.Join(" and ", files)}.");
        });
        return command;
    }
}
