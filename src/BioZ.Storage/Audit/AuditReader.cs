using BioZ.Impedance;
using BioZ.Storage.Accounts;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Audit;

/// <summary>Entries, newest first.</summary>
/// <param name="NextBefore">Asks for the next older page; null on the last one.</param>
public sealed record AuditEntries(IReadOnlyList<AuditEntry> Entries, long? NextBefore);

/// <summary>Reads the audit log.</summary>
public sealed class AuditReader(DataFolder folder, AuditLog audit)
{
    internal const int MaxPageSize = 1000;

    /// <param name="before">Only entries with a lower id. Pages asked for this way do not shift as the log grows.</param>
    public AuditEntries Read(Actor actor, AuditFilter filter, int limit, long? before = null)
    {
        actor.Require(Roles.Any, "read the audit log");
        if (limit is < 1 or > MaxPageSize)
        {
            throw new InvalidRequestException($"A page cannot hold {limit} entries. Ask for 1 to {MaxPageSize}.");
        }

        using var database = folder.OpenDatabase();
        var found = Matching(database, filter, before).OrderByDescending(entry => entry.Id).Take(limit + 1).ToList();
        return found.Count > limit ? new(found[..limit], found[limit - 1].Id) : new(found, null);
    }

    /// <summary>Every action that occurs in the log.</summary>
    public IReadOnlyList<string> Actions(Actor actor)
    {
        actor.Require(Roles.Any, "read the audit log");
        using var database = folder.OpenDatabase();
        return [.. database.Set<AuditEntry>().Select(entry => entry.Action).Distinct().OrderBy(action => action)];
    }

    /// <summary>Logs the export, then gives every matching entry, oldest first, without holding them all in memory.</summary>
    public IEnumerable<AuditEntry> Export(Actor actor, AuditFilter filter) => Export(actor, filter, before: null);

    /// <inheritdoc cref="Export(Actor, AuditFilter)"/>
    /// <param name="before">Only entries with a lower id, so that the export can end where a list that was read did.</param>
    internal IEnumerable<AuditEntry> Export(Actor actor, AuditFilter filter, long? before)
    {
        actor.Require(Roles.Any, "export the audit log");
        audit.Append(database =>
            new AuditEvent(actor, "audit.export", $"Exported {Matching(database, filter, before).Count()} earlier audit entries.")
            {
                Details = filter,
            });
        return Stream(filter, before);
    }

    private static IQueryable<AuditEntry> Matching(BioZDbContext database, AuditFilter filter, long? before) =>
        filter.Apply(database.Set<AuditEntry>().AsNoTracking()).Where(entry => before == null || entry.Id < before);

    private IEnumerable<AuditEntry> Stream(AuditFilter filter, long? before)
    {
        using var database = folder.OpenDatabase();
        foreach (var entry in Matching(database, filter, before).OrderBy(entry => entry.Id))
        {
            yield return entry;
        }
    }
}
