using BioZ.Impedance.Calibration;
using BioZ.Storage.Audit;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Calibrations;

/// <summary>What an admin decided about a calibration after it was made.</summary>
/// <param name="Status">The status that it was given; null for a change in the days of validity.</param>
/// <param name="Text">The admin's reason, which may be empty, or the new policy.</param>
public sealed record CalibrationDecision(DateTime TimeUtc, string Actor, CalibrationStatus? Status, string Text);

/// <summary>A calibration as it stood when it was stored, which is what its certificate states.</summary>
/// <param name="Calibration">With the drift that the earlier calibrations showed.</param>
/// <param name="LaterDecisions">Oldest first.</param>
public sealed record IssuedCalibration(
    CalibrationStatus Status, DateTime ValidUntilUtc, CompensatedCalibration Calibration,
    IReadOnlyList<CalibrationDecision> LaterDecisions)
{
    internal static IssuedCalibration Of(BioZDbContext database, CalibrationRecord record)
    {
        var sources = new DriftSources(database, record);
        var timeline = new CalibrationTimeline(database, sources.Relatives.Select(relative => relative.Id));
        var stored = timeline.Of(record.Id).FirstOrDefault(change => !change.IsDecision);
        var moment = stored?.Entry.Id ?? SessionMoments.At(database, record.CreatedUtc);
        var later = timeline.Of(record.Id).Where(change => change.IsDecision)
            .Select(change => (change.Entry, Status: (CalibrationStatus?)change.Status, Text: change.Reason)).ToList();

        var (issuedDays, days) = (new CalibrationPolicy().ValidDays, new CalibrationPolicy().ValidDays);
        foreach (var entry in database.Set<AuditEntry>().AsNoTracking()
            .Where(entry => entry.Action == "calibration.policy").OrderBy(entry => entry.Id))
        {
            var before = days;
            days = entry.ReadDetails<CalibrationPolicy>()?.ValidDays ?? days;
            if (entry.Id <= moment)
            {
                issuedDays = days;
            }
            else if (days != before && record.Failure is null)
            {
                later.Add((entry, null, $"Calibrations stay valid for {days} days, in place of {before}."));
            }
        }

        return new(
            stored?.Status ?? record.Status, record.CreatedUtc.AddDays(issuedDays),
            sources.Compensate(record, relative => timeline.StatusAt(relative, moment)).Calibration,
            [.. later.OrderBy(each => each.Entry.Id)
                .Select(each => new CalibrationDecision(each.Entry.TimeUtc, each.Entry.Actor, each.Status, each.Text))]);
    }
}
