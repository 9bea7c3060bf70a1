using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace BioZ.Storage.Sessions;

/// <summary>Whether a session is still growing, and how it ended.</summary>
public enum SessionState
{
    Recording,

    /// <summary>It was closed in good order, though perhaps early: see <see cref="SessionRecord.EndedEarly"/>.</summary>
    Complete,

    /// <summary>The recorder died or failed. Everything up to then is there.</summary>
    Interrupted,
}

/// <summary>A session's row in <c>bioz.db</c>: what lists and searches need. Its file holds the rest.</summary>
public sealed class SessionRecord
{
    public required string Id { get; init; }
    public SessionState State { get; internal set; }

    /// <summary>Why its recording ended, and who ended it. Null while recording, for imports, and where it is unknown.</summary>
    public Ending? Ending { get; internal set; }

    /// <summary>It is shorter than was planned, or it had no planned length and something cut it off.</summary>
    public bool EndedEarly { get; internal set; }

    public DateTime StartedUtc { get; init; }

    /// <summary>Zero without a time axis.</summary>
    public double DurationS { get; internal set => field = HasNoTimeAxis ? 0 : value; }

    public required string Operator { get; init; }
    public required string SubjectCode { get; init; }
    public required string Protocol { get; init; }
    public required string Notes { get; init; }
    public int ModuleCount { get; init; }
    public bool IsVirtual { get; init; }
    public bool IsUncalibrated { get; init; }
    public bool IsUnsynchronised { get; init; }
    public bool HasNoTimeAxis { get; init; }
    public bool IsBenchSample { get; init; }
    public long LostFrames { get; internal set; }
    public string? RecomputedFrom { get; init; }
    public string? ImportedFrom { get; init; }

    /// <summary>It came in as an archive, so the audit entries of its recording are in its file.</summary>
    public bool IsFromArchive { get; internal set; }

    /// <summary>One of its calibrations has since been retired as wrong. Stored only where an archive said so.</summary>
    public bool UsedWrongCalibration { get; internal set; }

    public bool IsFileMissing { get; internal set; }

    internal static SessionRecord From(SessionHeader header) => new()
    {
        Id = header.Id,
        StartedUtc = header.StartedUtc,
        Operator = header.Operator,
        SubjectCode = header.Notes.SubjectCode,
        Protocol = header.Notes.Protocol,
        Notes = header.Notes.Notes,
        ModuleCount = header.Modules.Count,
        IsVirtual = header.IsVirtual(),
        IsUncalibrated = header.IsUncalibrated,
        IsUnsynchronised = header.IsUnsynchronised,
        HasNoTimeAxis = header.HasNoTimeAxis,
        IsBenchSample = header.IsBenchSample,
        RecomputedFrom = header.RecomputedFrom,
        ImportedFrom = header.ImportedFrom,
    };

    internal sealed class Mapping : IEntityTypeConfiguration<SessionRecord>
    {
        public void Configure(EntityTypeBuilder<SessionRecord> builder)
        {
            builder.ToTable("Sessions").HasIndex(session => session.StartedUtc);
            builder.HasIndex(session => session.State);
            builder.Property(session => session.State).HasConversion<string>();
            builder.Property(session => session.Ending)
                .HasConversion(ending => StoredJson.Write(ending!), json => StoredJson.Read<Ending>(json));
            builder.Ignore(session => session.IsFileMissing);
        }
    }
}

/// <summary>That a session was measured under a calibration of this installation.</summary>
internal sealed record SessionCalibration(string SessionId, long CalibrationId)
{
    internal sealed class Mapping : IEntityTypeConfiguration<SessionCalibration>
    {
        public void Configure(EntityTypeBuilder<SessionCalibration> builder)
        {
            builder.ToTable("SessionCalibrations").HasKey(use => new { use.SessionId, use.CalibrationId });
            builder.HasOne<SessionRecord>().WithMany().HasForeignKey(use => use.SessionId);
            builder.HasIndex(use => use.CalibrationId);
        }
    }
}
