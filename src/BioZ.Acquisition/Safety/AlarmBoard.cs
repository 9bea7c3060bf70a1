using System.Collections.Immutable;
using System.Security.Cryptography;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Acquisition.Safety;

/// <summary>What an alarm is about.</summary>
internal enum AlarmKind
{
    LeadOff,
    OverTemperature,
    Trip,
    Storage,
    Calibration,
    Clock,
    SlowSamples,
}

/// <summary>Something that a person must know about.</summary>
public sealed record Alarm(string Id, DateTime RaisedUtc, string Text);

/// <summary>The alarms that no one has acknowledged. The audit log is their store, so they outlast a restart.</summary>
public sealed class AlarmBoard
{
    private const string RaiseAction = "alarm.raise";
    private const string AcknowledgeAction = "alarm.acknowledge";

    private readonly AuditLog _audit;
    private readonly TimeProvider _time;
    private readonly Lock _gate = new();

    internal AlarmBoard(DataFolder folder, AuditLog audit, TimeProvider time)
    {
        (_audit, _time) = (audit, time);
        using var database = folder.OpenDatabase();
        var entries = database.Set<AuditEntry>().AsNoTracking();
        Open = [.. entries
            .Where(raised => raised.Action == RaiseAction)
            .Where(raised => !entries.Any(seen => seen.Subject == raised.Subject && seen.Action == AcknowledgeAction))
            .OrderBy(raised => raised.Id)
            .Select(raised => new Alarm(raised.Subject, raised.TimeUtc, raised.Summary))];
    }

    /// <summary>Oldest first.</summary>
    public ImmutableList<Alarm> Open { get; private set; }

    public void Acknowledge(Actor actor, string id)
    {
        actor.Require(Roles.Operator, "acknowledge an alarm");
        var alarm = Open.Find(each => each.Id == id)
            ?? throw new NotFoundException("That alarm is not open. Someone may have acknowledged it.");
        _audit.Append(new AuditEvent(actor, AcknowledgeAction, $"Acknowledged: {alarm.Text}") { Subject = id });
        lock (_gate)
        {
            Open = Open.Remove(alarm);
        }
    }

    /// <summary>Never waits for the database. A loose lead that comes and goes keeps one alarm.</summary>
    internal void Raise(AlarmKind kind, string? module, string text)
    {
        lock (_gate)
        {
            if (!Open.Exists(each => each.Text == text))
            {
                var id = $"alarm-{RandomNumberGenerator.GetHexString(12, lowercase: true)}";
                Open = Open.Add(new Alarm(id, _time.GetUtcNow().UtcDateTime, text));
                var details = new { kind, module };
                _audit.AppendSoon(new AuditEvent(Actor.System, RaiseAction, text) { Subject = id, Details = details });
            }
        }
    }
}
