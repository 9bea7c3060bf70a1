using System.Text.Json.Serialization;
using BioZ.Impedance.Calibration;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace BioZ.Storage.Calibrations;

/// <summary>What a calibration was measured on.</summary>
public enum CalibrationMethod
{
    Fixture,
    ThreeLoads,
    OpenShortLoad,
}

/// <summary>Whether a calibration may be used. Only this changes after it is stored.</summary>
public enum CalibrationStatus
{
    Failed,
    AwaitingApproval,
    Usable,
    Approved,
    Retired,
    RetiredAsWrong,
}

/// <summary>One calibration of one module input. The database refuses any change to what was measured.</summary>
public sealed class CalibrationRecord
{
    public long Id { get; init; }
    public required string ModuleKey { get; init; }
    public required string SerialNumber { get; init; }
    public required string Firmware { get; init; }
    public int Channel { get; init; }
    public double TemperatureC { get; init; }
    public required string Person { get; init; }
    public DateTime CreatedUtc { get; init; }
    public CalibrationMethod Method { get; init; }
    public bool IsVirtual { get; init; }

    /// <summary>Why it failed, with the likely cause; null if it passed.</summary>
    public string? Failure { get; init; }

    public required string ResultJson { get; init; }

    [JsonInclude]
    public CalibrationStatus Status { get; internal set; }

    [JsonInclude]
    public string? DecidedBy { get; internal set; }

    [JsonInclude]
    public DateTime? DecidedUtc { get; internal set; }

    [JsonInclude]
    public string? DecisionReason { get; internal set; }

    public static string ToJson(CalibrationResult result) => StoredJson.Write(result);

    /// <inheritdoc cref="Revisions"/>
    internal string Revision() => Revisions.Of(new { Id, Status });

    public CalibrationResult ReadResult() => StoredJson.Read<CalibrationResult>(ResultJson);

    internal sealed class Mapping : IEntityTypeConfiguration<CalibrationRecord>
    {
        public void Configure(EntityTypeBuilder<CalibrationRecord> builder)
        {
            builder.ToTable("Calibrations").HasIndex(record => new { record.ModuleKey, record.Channel });
            builder.Property(record => record.Method).HasConversion<string>();
            builder.Property(record => record.Status).HasConversion<string>();
        }
    }
}
