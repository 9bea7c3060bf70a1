using System.CommandLine;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Audit;

/// <summary><c>bioz audit verify</c>.</summary>
internal static class AuditCommand
{
    public static Command Create()
    {
        var verify = new Command("verify", "Checks the audit log. Exit 1 names the first entry that is altered or missing.")
        {
            DataOption.Option,
        };
        verify.SetAction(Verify);
        return new Command("audit", "Works with the audit log.") { verify };
    }

    private static int Verify(ParseResult call)
    {
        // Opening a mistyped folder would make a new, and intact, log.
        var root = call.DataRoot();
        if (!Directory.Exists(root) || !Directory.EnumerateFiles(root).Select(Path.GetFileName).Any(IsPartOfTheLog))
        {
            throw new NotFoundException($"There is no audit log in {root}. Name the data folder with --data.");
        }

        using var folder = call.OpenDataFolder();
        var outcome = AuditVerification.Run(Actor.CommandLine, folder);
        if (outcome.IsIntact || call.GetValue(Terminal.JsonOption))
        {
            call.Print(outcome, () => $"The audit log is intact. Entries checked: {outcome.SoundEntries}.");
        }

        if (!outcome.IsIntact)
        {
            Terminal.Error($"{outcome.Problem} Keep this folder as it is, and compare it with a backup.");
        }

        return outcome.IsIntact ? ExitStatus.Done : ExitStatus.Failed;
    }

    private static bool IsPartOfTheLog(string? name) => name is "bioz.db" or "audit.key" or "audit.head";
}
