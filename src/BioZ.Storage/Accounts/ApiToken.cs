using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace BioZ.Storage.Accounts;

/// <summary>A script's access. Only the hash of its secret is kept.</summary>
public sealed class ApiToken
{
    public int Id { get; init; }

    /// <summary>What it is for; may be empty.</summary>
    public required string Name { get; init; }

    public Roles Roles { get; init; }
    public required string CreatedBy { get; init; }
    public DateTime CreatedUtc { get; init; }
    public DateTime? RevokedUtc { get; internal set; }

    public string State => RevokedUtc is null ? "active" : "revoked";

    internal string Hash { get; init; } = "";

    // No user's name holds a parenthesis.
    internal Actor Actor => new(Name == "" ? $"(token {Id})" : $"(token {Id}: {Name})", Roles);

    internal sealed class Mapping : IEntityTypeConfiguration<ApiToken>
    {
        public void Configure(EntityTypeBuilder<ApiToken> builder) => builder.ToTable("ApiTokens").Property(token => token.Hash);
    }
}
