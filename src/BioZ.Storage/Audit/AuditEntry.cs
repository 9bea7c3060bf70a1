using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace BioZ.Storage.Audit;

/// <summary>One link of the audit log.</summary>
public sealed class AuditEntry
{
    /// <summary>Counts from 1 without holes.</summary>
    public long Id { get; internal set; }

    /// <summary>When it happened, which for a stop or an alarm can be before it could be stored.</summary>
    public DateTime TimeUtc { get; init; }

    public required string Actor { get; init; }

    /// <summary>Such as <c>run.start</c>: the feature, a dot, and what was done.</summary>
    public required string Action { get; init; }

    /// <summary>The id of the run, session, calibration, alarm or user concerned, or empty.</summary>
    public required string Subject { get; init; }

    public required string Summary { get; init; }

    /// <summary>JSON with the exact figures.</summary>
    public required string Details { get; init; }

    /// <summary>HMAC-SHA256 over the previous entry's hash and this entry's fields, in hex.</summary>
    public string Hash { get; internal set; } = "";

    /// <summary>Null if the details are damaged, which it is for the verification to report.</summary>
    internal T? ReadDetails<T>()
        where T : class
    {
        try
        {
            return StoredJson.Read<T>(Details);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    internal sealed class Mapping : IEntityTypeConfiguration<AuditEntry>
    {
        public void Configure(EntityTypeBuilder<AuditEntry> builder)
        {
            builder.ToTable("AuditEntries").Property(entry => entry.Id).ValueGeneratedNever();
            builder.HasIndex(entry => entry.Subject);
            builder.HasIndex(entry => entry.Action);
            builder.HasIndex(entry => entry.TimeUtc);
        }
    }
}
