using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Calibrations;

/// <summary>Every calibration ever stored, and an admin's decisions about them.</summary>
public sealed class CalibrationHistory(DataFolder folder, AuditLog audit, TimeProvider time)
{
    public const int MaxPage = 200;
    public const int MaxValidDays = 3650;

    /// <summary>Newest first.</summary>
    /// <param name="module">A serial number; null for all.</param>
    public IReadOnlyList<CalibrationRecord> List(Actor actor, string? module = null, int skip = 0, int take = MaxPage) =>
        Read(actor, database => Records(database).Where(record => module == null || record.SerialNumber == module)
            .OrderByDescending(record => record.Id).Skip(Math.Max(skip, 0)).Take(Math.Clamp(take, 1, MaxPage)).ToList());

    /// <summary>The serial numbers that have a history.</summary>
    public IReadOnlyList<string> Modules(Actor actor) =>
        Read(actor, database =>
            Records(database).Select(record => record.SerialNumber).Distinct().OrderBy(serial => serial).ToList());

    public CalibrationRecord Find(Actor actor, long id) => Read(actor, database => Find(database, id));

    /// <summary>The same input's latest calibrations that passed and were not found wrong, oldest first.</summary>
    public IReadOnlyList<CalibrationRecord> Relatives(Actor actor, CalibrationRecord record) => Read(actor, database =>
        Records(database).Where(each => each.ModuleKey == record.ModuleKey && each.Channel == record.Channel)
            .Where(each => each.Status != CalibrationStatus.Failed && each.Status != CalibrationStatus.RetiredAsWrong)
            .OrderByDescending(each => each.Id).Take(MaxPage).AsEnumerable().Reverse().ToList());

    /// <summary>The calibration with what its relatives show of temperature drift.</summary>
    public UsableCalibration Compensate(Actor actor, CalibrationRecord record) =>
        Read(actor, database => CalibrationStore.WithDrift(database, record));

    /// <summary>The calibration as it stood when it was stored, and what has been decided since.</summary>
    internal IssuedCalibration AsIssued(Actor actor, CalibrationRecord record) =>
        Read(actor, database => IssuedCalibration.Of(database, record));

    /// <summary>The sessions whose values rest on it, newest first. A session is listed once its recording has ended.</summary>
    internal IReadOnlyList<CalibrationUse> Uses(Actor actor, long id) => Read(actor, database =>
        database.Find<CalibrationRecord>(id) is { } record ? new AffectedSessions(folder, database).Of(record) : []);

    /// <inheritdoc cref="Uses"/>
    public IReadOnlyList<SessionRecord> SessionsUsing(Actor actor, long id) => [.. Uses(actor, id).Select(use => use.Session)];

    public CalibrationPolicy Policy(Actor actor) => Read(actor, CalibrationPolicy.Of);

    /// <summary>The validity applies at once to every calibration; the need for approval, to those made from now on.</summary>
    public void SetPolicy(Actor actor, CalibrationPolicy policy) => SetPolicy(actor, policy, startedFrom: null);

    /// <inheritdoc cref="SetPolicy(Actor, CalibrationPolicy)"/>
    /// <param name="startedFrom">The <see cref="CalibrationPolicy.Revision"/> that the admin saw, or null.</param>
    internal void SetPolicy(Actor actor, CalibrationPolicy policy, string? startedFrom)
    {
        actor.Require(Roles.Admin, "set the calibration policy");
        if (policy.ValidDays is < 1 or > MaxValidDays)
        {
            throw new InvalidRequestException($"Calibrations stay valid for 1 to {MaxValidDays} days.");
        }

        audit.Append(database =>
        {
            var before = CalibrationPolicy.Of(database);
            Revisions.Require(startedFrom, before.Revision(), "The calibration policy", before.Sentence());
            database.Set<CalibrationPolicy>().ExecuteDelete();
            database.Add(policy);
            return new AuditEvent(actor, "calibration.policy", policy.Sentence()) { Details = policy };
        });
    }

    public CalibrationRecord Approve(Actor actor, long id, string? reason = null) => Approve(actor, id, reason, null);

    /// <param name="startedFrom">The <see cref="CalibrationRecord.Revision"/> that the admin saw, or null.</param>
    internal CalibrationRecord Approve(Actor actor, long id, string? reason, string? startedFrom) => Decide(
        actor, id, CalibrationStatus.Approved, UserText.Optional(reason, "The reason", UserText.MaxLineLength), startedFrom);

    /// <param name="asWrong">Flags the sessions that used it, and drops it from the evidence of drift.</param>
    public CalibrationRecord Retire(Actor actor, long id, string? reason, bool asWrong) =>
        Retire(actor, id, reason, asWrong, startedFrom: null);

    /// <param name="startedFrom">The <see cref="CalibrationRecord.Revision"/> that the admin saw, or null.</param>
    internal CalibrationRecord Retire(Actor actor, long id, string? reason, bool asWrong, string? startedFrom) => Decide(
        actor, id, asWrong ? CalibrationStatus.RetiredAsWrong : CalibrationStatus.Retired,
        UserText.Required(reason, "The reason", UserText.MaxLineLength), startedFrom);

    private static IQueryable<CalibrationRecord> Records(BioZDbContext database) =>
        database.Set<CalibrationRecord>().AsNoTracking();

    private static CalibrationRecord Find(BioZDbContext database, long id) => database.Find<CalibrationRecord>(id)
        ?? throw new NotFoundException($"There is no calibration {id}. List the calibrations to find its id.");

    private T Read<T>(Actor actor, Func<BioZDbContext, T> query)
    {
        actor.Require(Roles.Any, "read calibrations");
        using var database = folder.OpenDatabase();
        return query(database);
    }

    private CalibrationRecord Decide(Actor actor, long id, CalibrationStatus status, string reason, string? startedFrom)
    {
        actor.Require(Roles.Admin, "approve or retire a calibration");
        CalibrationRecord record = null!;
        audit.Append(database =>
        {
            record = Find(database, id);
            var was = record.Status;
            Revisions.Require(startedFrom, record.Revision(), $"Calibration {id}", $"It is marked '{was.Words()}'.");
            if (!was.CanBecome(status))
            {
                throw new InvalidRequestException(
                    $"Calibration {id} is marked '{was.Words()}', so it cannot be {status.Words()}. "
                    + (was == CalibrationStatus.AwaitingApproval
                        ? "Approve it, or retire it as wrong."
                        : "Calibrate again if need be."));
            }

            (record.Status, record.DecidedBy, record.DecisionReason) = (status, actor.Name, reason);
            record.DecidedUtc = time.GetUtcNow().UtcDateTime;
            var action = status == CalibrationStatus.Approved ? "calibration.approve" : "calibration.retire";
            return new AuditEvent(
                actor, action, $"Calibration {id} of {record.SerialNumber} was {status.Words()}. {reason}".TrimEnd())
            {
                Subject = CalibrationStore.SubjectOf(id),
                Details = new { id, was, status, reason },
            };
        });
        return record;
    }
}
