using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace BioZ.Storage.Protocols;

/// <summary>One saved version of a protocol.</summary>
public sealed record ProtocolVersion(long Id, string Name, int Version, string Author, DateTime SavedUtc, bool IsArchived)
{
    /// <summary>Saving and archiving are compared with that of the protocol's newest version.</summary>
    public string Revision => Revisions.Of(new { Name, Version, IsArchived });

    /// <summary>Whether saving under that name adds to this protocol. The case of ASCII letters does not matter.</summary>
    internal bool IsNamed(string name) => Name.Select(Folded).SequenceEqual(name.Trim().Select(Folded));

    private static char Folded(char letter) => char.IsAsciiLetter(letter) ? char.ToLowerInvariant(letter) : letter;
}

/// <summary>The protocols that all operators share. Saving adds a version, and never changes an earlier one.</summary>
public sealed class ProtocolStore(DataFolder folder, AuditLog audit, TimeProvider time)
{
    /// <summary>By name, and newest first within each.</summary>
    public IReadOnlyList<ProtocolVersion> List(Actor actor)
    {
        actor.Require(Roles.Any, "list protocols");
        using var database = folder.OpenDatabase();
        return [.. database.Set<Row>().OrderBy(row => row.Name).ThenByDescending(row => row.Version)
            .Select(row => new ProtocolVersion(row.Id, row.Name, row.Version, row.Author, row.SavedUtc, row.IsArchived))];
    }

    public Protocol Read(Actor actor, long id)
    {
        actor.Require(Roles.Any, "read protocols");
        using var database = folder.OpenDatabase();
        return ProtocolFile.Parse(Find(database, id).Json);
    }

    /// <summary>Stores it as the next version under its name, unless the newest version is the same.</summary>
    public Protocol Save(Actor actor, Protocol protocol) => Save(actor, protocol, startedFrom: null);

    /// <inheritdoc cref="Save(Actor, Protocol)"/>
    /// <param name="startedFrom">
    /// The revision of the newest version that the operator knew of, <see cref="Revisions.None"/> for a new name, or null.
    /// </param>
    internal Protocol Save(Actor actor, Protocol protocol, string? startedFrom)
    {
        actor.Require(Roles.Operator, "save a protocol");
        protocol = protocol.Checked();
        audit.Append(database =>
        {
            var newest = RequireNewest(database, protocol.Name, startedFrom);
            database.Set<Row>().Where(row => row.Name == protocol.Name)
                .ExecuteUpdate(rows => rows.SetProperty(row => row.IsArchived, false));
            protocol = protocol with { Name = newest?.Name ?? protocol.Name, Version = newest?.Version ?? 0 };
            if (newest?.Json == ProtocolFile.Write(protocol))
            {
                return Entry(actor, "protocol.save", protocol.Name, $"Saved the protocol {protocol.Label()} again, unchanged.");
            }

            protocol = protocol with { Version = protocol.Version + 1 };
            database.Add(new Row(
                0, protocol.Name, protocol.Version, actor.Name, time.GetUtcNow().UtcDateTime, ProtocolFile.Write(protocol)));
            var entry = Entry(actor, "protocol.save", protocol.Name, $"Saved the protocol {protocol.Label()}.");
            return entry with { Details = protocol };
        });
        return protocol;
    }

    /// <summary>Takes every version of that protocol out of the usual list. Saving under its name brings them back.</summary>
    public void Archive(Actor actor, long id) => Archive(actor, id, startedFrom: null);

    /// <inheritdoc cref="Archive(Actor, long)"/>
    /// <param name="startedFrom">The revision of the newest version that the operator knew of, or null.</param>
    internal void Archive(Actor actor, long id, string? startedFrom)
    {
        actor.Require(Roles.Operator, "archive a protocol");
        audit.Append(database =>
        {
            var name = Find(database, id).Name;
            RequireNewest(database, name, startedFrom);
            database.Set<Row>().Where(row => row.Name == name)
                .ExecuteUpdate(rows => rows.SetProperty(row => row.IsArchived, true));
            return Entry(actor, "protocol.archive", name, $"Archived the protocol {name}.");
        });
    }

    /// <summary>
    /// What a session stores for a protocol from a file, which may claim a name and version that are not its own.
    /// </summary>
    public string LabelOfFile(Protocol protocol)
    {
        using var database = folder.OpenDatabase();
        var saved = database.Set<Row>().SingleOrDefault(row => row.Name == protocol.Name && row.Version == protocol.Version);
        return saved is not null && ProtocolFile.Parse(saved.Json).Fingerprint() == protocol.Fingerprint()
            ? protocol.Label()
            : $"{protocol.Label()} (file {protocol.Fingerprint()[..8]})";
    }

    private static Row? RequireNewest(BioZDbContext database, string name, string? startedFrom)
    {
        var row = database.Set<Row>().Where(each => each.Name == name).OrderByDescending(each => each.Version).FirstOrDefault();
        var (revision, now) = row is null
            ? (Revisions.None, "No protocol has that name.")
            : (new ProtocolVersion(row.Id, row.Name, row.Version, row.Author, row.SavedUtc, row.IsArchived).Revision,
                $"Its newest version is {row.Version}, saved by {row.Author}{(row.IsArchived ? ", and it is archived" : "")}.");
        Revisions.Require(startedFrom, revision, $"The protocol {row?.Name ?? name}", now);
        return row;
    }

    private static Row Find(BioZDbContext database, long id) =>
        database.Find<Row>(id) ?? throw new NotFoundException($"There is no protocol {id}. List the protocols to find its id.");

    private static AuditEvent Entry(Actor actor, string action, string name, string summary) =>
        new(actor, action, summary) { Subject = name };

    internal sealed record Row(long Id, string Name, int Version, string Author, DateTime SavedUtc, string Json)
    {
        public bool IsArchived { get; init; }
    }

    internal sealed class Mapping : IEntityTypeConfiguration<Row>
    {
        public void Configure(EntityTypeBuilder<Row> builder)
        {
            builder.ToTable("Protocols").HasIndex(row => new { row.Name, row.Version }).IsUnique();
            builder.Property(row => row.Name).UseCollation("NOCASE");
        }
    }
}
