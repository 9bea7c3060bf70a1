using System.CommandLine;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Web.Archive;
using BioZ.Web.CommandLine;
using BioZ.Web.Sessions.Exports;

namespace BioZ.Web.Sessions;

/// <summary><c>bioz sessions</c>.</summary>
internal static class SessionsCommand
{
    public static Command Create() => new("sessions", "Lists, exports, archives and deletes stored sessions.")
    {
        List(), ExportCommand.Create(), ArchiveCommands.Archive(), ArchiveCommands.Import(), ArchiveCommands.Delete(),
    };

    private static Command List()
    {
        var command = new Command("list", "Lists sessions, newest first.") { DataOption.Option };
        command.SetAction((call, _) => WithStoreAsync(call, store =>
        {
            var sessions = store.List(Actor.CommandLine);
            call.Print(new { sessions }, () => sessions.Count == 0
                ? "No sessions yet. 'bioz record' makes one."
                : string.Join('\n', sessions.Select(session =>
                    $"{session.Id}  {session.State,-11}  {Length(session),12}  {session.SubjectCode} "
                    + string.Join(", ", session.Labels().Except(["interrupted"])))));
            return Task.CompletedTask;
        }));
        return command;
    }

    private static string Length(SessionRecord session) => session.HasNoTimeAxis ? "" : $"{session.DurationS:0.000} s";

    private static async Task WithStoreAsync(ParseResult call, Func<SessionStore, Task> work)
    {
        using var folder = call.OpenDataFolder();
        await using var audit = new AuditLog(folder, TimeProvider.System);
        await work(new SessionStore(folder, audit));
    }
}
