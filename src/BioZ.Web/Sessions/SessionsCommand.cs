using System.CommandLine;
using BioZ.Analysis;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Web.Archive;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Sessions;

/// <summary><c>bioz sessions</c>.</summary>
internal static class SessionsCommand
{
    public static Command Create() => new("sessions", "Lists, exports, archives and deletes stored sessions.")
    {
        List(), ExportCommand.Create(), ArchiveCommands.Archive(), ArchiveCommands.Import(), ArchiveCommands.Delete(),
    };

    public static Argument<string> IdArgument() => new("ID") { Description = "The session, as 'bioz sessions list' shows it." };

    private static Command List()
    {
        var command = new Command("list", "Lists sessions, newest first.") { DataOption.Option };
        command.SetAction(async (call, _) =>
        {
            using var folder = call.OpenDataFolder();
            await using var audit = new AuditLog(folder, TimeProvider.System);
            var sessions = new SessionStore(folder, audit).List(Actor.CommandLine);
            call.Print(new { sessions }, () => sessions.Count == 0
                ? "No sessions yet. 'bioz record' makes one."
                : string.Join('\n', sessions.Select(session =>
                    $"{session.Id}  {session.StateText(),-11}  {Length(session),12}  {session.SubjectCode} "
                    + string.Join(", ", session.Labels().Except([session.StateText()], StringComparer.OrdinalIgnoreCase)))));
        });
        return command;
    }

    private static string Length(SessionRecord session) => session.HasNoTimeAxis ? "" : $"{session.DurationS:0.000} s";
}
