using System.CommandLine;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Sessions;

/// <summary><c>bioz sessions</c>.</summary>
internal static class SessionsCommand
{
    public static Command Create() => new("sessions", "Lists and exports stored sessions.") { List(), Export() };

    private static Command List()
    {
        var command = new Command("list", "Lists sessions, newest first.") { DataOption.Option };
        command.SetAction((call, _) => WithStoreAsync(call, (store, _) =>
        {
            var sessions = store.List(Actor.CommandLine);
            call.Print(new { sessions }, () => sessions.Count == 0
                ? "No sessions yet. 'bioz record' makes one."
                : string.Join('\n', sessions.Select(session =>
                    $"{session.Id}  {session.State,-11}  {session.DurationS,10:0.000} s  {session.SubjectCode} {string.Join(", ", session.Labels())}")));
            return Task.CompletedTask;
        }));
        return command;
    }

    private static Command Export()
    {
        var id = new Argument<string>("ID") { Description = "The session, as 'bioz sessions list' shows it." };
        var path = new Option<string>("--out") { Description = "The file; its ending picks the format.", HelpName = "FILE", Required = true };
        var command = new Command("export", "Writes a session to a file.") { id, path, DataOption.Option };
        command.SetAction((call, cancel) => WithStoreAsync(call, async (store, audit) =>
        {
            var files = await ExportTarget.Check(call.GetRequiredValue(path))
                .WriteAsync(Actor.CommandLine, new SessionExports(store, audit), call.GetRequiredValue(id), cancel);
            call.Print(new { files }, () => $"Wrote {string.Join(" and ", files)}.");
        }));
        return command;
    }

    private static async Task WithStoreAsync(ParseResult call, Func<SessionStore, AuditLog, Task> work)
    {
        using var folder = call.OpenDataFolder();
        await using var audit = new AuditLog(folder, TimeProvider.System);
        await work(new SessionStore(folder, audit), audit);
    }
}
