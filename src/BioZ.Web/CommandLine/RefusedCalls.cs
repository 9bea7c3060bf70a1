using System.CommandLine;
using BioZ.Acquisition.Safety;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Web.CommandLine;

/// <summary>Audits a call that was to switch current on, and was refused before it reached the interlock.</summary>
internal static class RefusedCalls
{
    private const string NoRefusalKey = "BioZ.CameAfterTheStart";

    private static readonly Dictionary<string, string> Doings = new()
    {
        ["record"] = "start a run",
        ["calibrate"] = "calibrate",
        ["leads"] = "test the leads",
        ["sweep"] = "start a bench meter",
        ["check-module"] = "check a module",
    };

    /// <summary>For a failure that came after the current was on, such as that of an export.</summary>
    public static void Exempt(Exception failure) => failure.Data[NoRefusalKey] = true;

    public static async Task AuditAsync(ParseResult call, Exception refusal)
    {
        if (!Doings.TryGetValue(call.CommandResult.Command.Name, out var doing) || RefusalLog.IsLogged(refusal)
            || refusal.Data.Contains(NoRefusalKey)
            || ExitStatus.Of(refusal) is not (ExitStatus.WrongCall or ExitStatus.RefusedForSafety))
        {
            return;
        }

        try
        {
            // In a call that cannot be parsed, --data may be what is wrong, so no folder is made for its sake.
            if (call.Errors.Count == 0 || File.Exists(Path.Combine(call.DataRoot(), "bioz.db")))
            {
                using var folder = call.OpenDataFolder();
                await using var audit = new AuditLog(folder, TimeProvider.System);
                audit.AppendRefusalOnce(
                    Actor.CommandLine, doing, refusal, new { arguments = call.Tokens.Select(token => token.Value) });
            }
        }
        catch (Exception failure)
        {
            // The refusal and its exit status stand. An unusable data folder may be the very cause that was just printed.
            if (failure.Message != refusal.Message)
            {
                Terminal.Warn($"This refusal is not in the audit log. {failure.Message}");
            }
        }
    }
}
