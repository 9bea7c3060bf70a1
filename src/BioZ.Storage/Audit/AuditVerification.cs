using BioZ.Storage.Accounts;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Audit;

/// <summary>The outcome of checking the whole audit log against its key and newest link.</summary>
/// <param name="SoundEntries">How many entries, from the first, are as they were written.</param>
/// <param name="Problem">Names the first entry that is altered or missing; null if there is none.</param>
public sealed record AuditVerification(long SoundEntries, string? Problem)
{
    public bool IsIntact => Problem is null;

    public static AuditVerification Run(Actor actor, DataFolder folder)
    {
        actor.Require(Roles.Any, "verify the audit log");

        // The head is read first: entries appended meanwhile then lie beyond it, which is valid.
        AuditSeal? seal;
        AuditSeal.Link? head;
        using var database = folder.OpenDatabase();
        using (AuditTurn.Take(folder))
        {
            seal = AuditSeal.Open(folder);
            head = seal?.ReadHead();
            if (seal is null)
            {
                return new(
                    0, database.Set<AuditEntry>().Any() ? $"Entry 1 cannot be checked: {AuditSeal.KeyFile} is missing." : null);
            }
        }

        // The columns are hashed as stored, so that damage which would not even parse is reported like any other.
        database.Database.OpenConnection();
        using var command = database.Database.GetDbConnection().CreateCommand();
        command.CommandText = "SELECT Id, TimeUtc, Actor, Action, Subject, Summary, Details, Hash FROM AuditEntries ORDER BY Id";
        using var rows = command.ExecuteReader();
        string Text(int column) => rows.GetValue(column) as string ?? "\0";
        var last = AuditSeal.Link.Origin;
        while (rows.Read())
        {
            var link = new AuditSeal.Link(rows.GetInt64(0), Text(7));
            if (link.Id != last.Id + 1)
            {
                return new(last.Id, link.Id > last.Id ? $"Entry {last.Id + 1} is missing." : $"Entry {link.Id} was inserted.");
            }

            if (link.Hash != seal.Hash(last.Hash, link.IdText, Text(1), Text(2), Text(3), Text(4), Text(5), Text(6))
                || (link.Id == head?.Id && link != head))
            {
                return new(last.Id, $"Entry {link.Id} was altered.");
            }

            if (Text(3) == AuditLog.SealLostAction)
            {
                return new(
                    last.Id, $"Entries may be missing before entry {link.Id}: {AuditSeal.HeadFile} was missing or altered then.");
            }

            last = link;
        }

        return new(last.Id, head is null
            ? $"Entries from {last.Id + 1} on may be missing: {AuditSeal.HeadFile} is missing or altered."
            : head.Id > last.Id ? $"Entry {last.Id + 1} is missing: the log should end at entry {head.Id}." : null);
    }
}
