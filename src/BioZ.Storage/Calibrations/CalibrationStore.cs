using System.Globalization;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Calibrations;

/// <summary>A stored calibration, ready to apply.</summary>
public sealed record UsableCalibration(CalibrationRecord Record, CompensatedCalibration Calibration)
{
    /// <summary>The other calibrations that its temperature drift is fitted on.</summary>
    public IReadOnlyList<long> DriftSourceIds { get; init; } = [];
}

/// <summary>Stores new calibrations, and finds the one that a measurement may use.</summary>
public sealed class CalibrationStore(DataFolder folder, AuditLog audit, TimeProvider time)
{
    public void Add(Actor actor, CalibrationRecord record)
    {
        actor.Require(Roles.Operator | Roles.Admin, "calibrate");
        audit.Append(database =>
        {
            // With plugged-in standards, no check can tell that the operator's values were true.
            var needsApproval = record.Method != CalibrationMethod.Fixture || CalibrationPolicy.Of(database).RequiresApproval;
            record.Status = record.Failure is not null ? CalibrationStatus.Failed
                : needsApproval ? CalibrationStatus.AwaitingApproval
                : CalibrationStatus.Usable;
            database.Add(record);
            database.SaveChanges();
            var outcome = record.Failure is null ? "passed." : $"failed. {record.Failure}";
            return new AuditEvent(actor, "calibration.store", $"Calibration {record.Id} of {record.SerialNumber} {outcome}")
            {
                Subject = SubjectOf(record.Id),
                Details = new { record.Id, record.ModuleKey, record.Channel, record.Method, record.TemperatureC, record.Status },
            };
        });
    }

    /// <summary>
    /// The newest valid calibration of this input and firmware that covers all the frequencies, if there is one.
    /// </summary>
    public UsableCalibration? FindUsable(
        string moduleKey, string firmware, int channel, IReadOnlyCollection<double> frequenciesHz)
    {
        using var database = folder.OpenDatabase();
        var oldestUtc = time.GetUtcNow().UtcDateTime.AddDays(-CalibrationPolicy.Of(database).ValidDays);
        var record = database.Set<CalibrationRecord>().AsNoTracking()
            .Where(each => each.ModuleKey == moduleKey && each.Channel == channel && each.Firmware == firmware)
            .Where(each => each.CreatedUtc >= oldestUtc)
            .Where(each => each.Status == CalibrationStatus.Usable || each.Status == CalibrationStatus.Approved)
            .OrderByDescending(each => each.Id).AsEnumerable()
            .FirstOrDefault(each => frequenciesHz.All(each.ReadResult().Curve.Covers));
        return record is null ? null : WithDrift(database, record);
    }

    /// <summary>The audit log's subject for a calibration.</summary>
    public static string SubjectOf(long id) => string.Create(CultureInfo.InvariantCulture, $"calibration-{id}");

    internal static UsableCalibration WithDrift(BioZDbContext database, CalibrationRecord record) =>
        new DriftSources(database, record).Compensate(record, relative => relative.Status);
}
