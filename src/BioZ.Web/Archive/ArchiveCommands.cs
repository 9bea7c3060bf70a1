using System.CommandLine;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Backup;
using BioZ.Storage.Sessions;
using BioZ.Web.CommandLine;
using BioZ.Web.Sessions;

namespace BioZ.Web.Archive;

/// <summary><c>bioz backup</c>, and <c>archive</c>, <c>import</c> and <c>delete</c> under <c>bioz sessions</c>.</summary>
internal static class ArchiveCommands
{
    public static Command Backup()
    {
        var target = new Option<string>("--out") { Description = "A new or empty folder.", HelpName = "DIR", Required = true };
        var command = new Command("backup", "Copies the data folder, also during a run. The copy is a data folder.") { target };
        return command.Doing(mustExist: true, (call, folder, audit, cancel) =>
        {
            var result = new FolderBackup(folder, audit).Write(
                Actor.CommandLine, call.GetRequiredValue(target),
                (done, all) => Terminal.Progress($"Session {done + 1} of {all}"), cancel);
            call.Print(result, () => $"Backed up to {result.Folder}. Sessions: {result.Sessions}, {result.Bytes / 1e6:0.0} MB.");
            if (result.Problems.Count > 0)
            {
                throw new IOException(
                    $"The backup holds all that could be read, but all is not well. {string.Join(' ', result.Problems)}");
            }
        });
    }

    public static Command Archive()
    {
        var id = SessionsCommand.IdArgument();
        var path =
            new Option<string>("--out") { Description = "A new file, such as ID.bioz.", HelpName = "FILE", Required = true };
        var command = new Command("archive", "Writes a session as one file that another installation can import.") { id, path };
        return command.Doing(mustExist: true, (call, folder, audit, cancel) =>
        {
            var file = call.GetRequiredValue(path);
            Terminal.Progress("Archiving…");
            var checksum = new SessionArchiver(folder, audit, TimeProvider.System)
                .Write(Actor.CommandLine, call.GetRequiredValue(id), file, cancel);
            call.Print(new { file, checksum }, () => $"Wrote {file}. Its checksum is {checksum}.");
        });
    }

    public static Command Import()
    {
        var path = new Argument<string>("FILE") { Description = "What 'bioz sessions archive' wrote." };
        var command = new Command("import", "Takes in an archived session.") { path };
        return command.Doing(mustExist: false, (call, folder, audit, cancel) =>
        {
            Terminal.Progress("Checking and importing…");
            var sessionId = new SessionImporter(folder, audit).Import(Actor.CommandLine, call.GetRequiredValue(path), cancel);
            call.Print(new { sessionId }, () => $"Imported session {sessionId}. It matches its checksum.");
        });
    }

    public static Command Delete()
    {
        var id = SessionsCommand.IdArgument();
        var reason =
            new Option<string>("--reason") { Description = "Goes into the audit log.", HelpName = "TEXT", Required = true };
        var command = new Command("delete", "Removes a session for good.") { id, reason };
        return command.Doing(mustExist: true, (call, folder, audit, _) =>
        {
            var sessionId = call.GetRequiredValue(id);
            new SessionStore(folder, audit).Delete(Actor.CommandLine, sessionId, call.GetRequiredValue(reason));
            call.Print(new { sessionId }, () => $"Deleted session {sessionId}.");
        });
    }

    /// <param name="mustExist">A mistyped folder would otherwise be created, and then backed up with success.</param>
    private static Command Doing(
        this Command command, bool mustExist, Action<ParseResult, DataFolder, AuditLog, CancellationToken> work)
    {
        command.Add(DataOption.Option);
        command.SetAction(async (call, cancel) =>
        {
            if (mustExist && !File.Exists(Path.Combine(call.DataRoot(), "bioz.db")))
            {
                throw new NotFoundException($"There is no BioZ data in {call.DataRoot()}. Name the data folder with --data.");
            }

            using var folder = call.OpenDataFolder();
            await using var audit = new AuditLog(folder, TimeProvider.System);
            await Task.Run(() => work(call, folder, audit, cancel), CancellationToken.None);
        });
        return command;
    }
}
