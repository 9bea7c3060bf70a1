using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace BioZ.Storage.Calibrations;

/// <summary>An admin's rules for calibrations. There is at most one row; without it the defaults hold.</summary>
public sealed record CalibrationPolicy
{
    public int ValidDays { get; init; } = 30;

    /// <summary>Whether even a passing calibration on the automatic fixture waits for an admin.</summary>
    public bool RequiresApproval { get; init; }

    internal int Id { get; init; } = 1;

    /// <inheritdoc cref="Revisions"/>
    internal string Revision() => Revisions.Of(this);

    internal string Sentence() => $"Calibrations stay valid for {ValidDays} days, and "
        + (RequiresApproval ? "all need approval." : "those on a fixture need no approval.");

    internal static CalibrationPolicy Of(BioZDbContext database) =>
        database.Set<CalibrationPolicy>().AsNoTracking().SingleOrDefault() ?? new();

    internal sealed class Mapping : IEntityTypeConfiguration<CalibrationPolicy>
    {
        public void Configure(EntityTypeBuilder<CalibrationPolicy> builder) =>
            builder.ToTable("CalibrationPolicy").Property(policy => policy.Id).ValueGeneratedNever();
    }
}
