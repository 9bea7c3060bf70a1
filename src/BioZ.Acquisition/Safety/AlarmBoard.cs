using System.Collections.Immutable;
using System.Security.Cryptography;
using BioZ.Instruments;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Acquisition.Safety;

/// <summary>Something that a person must know about.</summary>
public sealed record Alarm(string Id, DateTime RaisedUtc, string Text);

/// <summary>The alarms that no one has acknowledged.</summary>
/// <remarks>The audit log is their store, so they outlast a restart and reach every process on the data folder.</remarks>
public sealed class AlarmBoard
{
    private const string RaiseAction = "alarm.raise";
    private const string AcknowledgeAction = "alarm.acknowledge";

    /// <summary>A condition that returns after being away for this long is a new episode, with an alarm of its own.</summary>
    private static readonly TimeSpan QuietTime = TimeSpan.FromMinutes(1);

    private readonly DataFolder _folder;
    private readonly AuditLog _audit;
    private readonly TimeProvider _time;
    private readonly Dictionary<string, DateTime> _lastRepeatedUtc = [];

    // Raising takes only the first, which is never held while the database is used.
    private readonly Lock _gate = new();
    private readonly Lock _usingLog = new();
    private long _lastReadId;

    internal AlarmBoard(DataFolder folder, AuditLog audit, TimeProvider time)
    {
        (_folder, _audit, _time) = (folder, audit, time);
        using var database = folder.OpenDatabase();
        var entries = database.Set<AuditEntry>().AsNoTracking();
        _lastReadId = entries.Max(entry => (long?)entry.Id) ?? 0;
        Open = [.. entries
            .Where(raised => raised.Action == RaiseAction)
            .Where(raised => !entries.Any(seen => seen.Subject == raised.Subject && seen.Action == AcknowledgeAction))
            .OrderBy(raised => raised.Id)
            .Select(raised => new Alarm(raised.Subject, raised.TimeUtc, raised.Summary))];
    }

    /// <summary>For each alarm that this process raises. It may come on a thread that measures, so it must not wait.</summary>
    internal event Action<Alarm>? Raised;

    /// <summary>Oldest first.</summary>
    public ImmutableList<Alarm> Open { get; private set; }

    public void Acknowledge(Actor actor, string id)
    {
        actor.Require(Roles.Operator, "acknowledge an alarm");
        lock (_usingLog)
        {
            ReadLog();
            var alarm = Open.Find(each => each.Id == id)
                ?? throw new NotFoundException("That alarm is not open. Someone may have acknowledged it.");
            _audit.Append(new AuditEvent(actor, AcknowledgeAction, $"Acknowledged: {alarm.Text}") { Subject = id });
            Close(id);
        }
    }

    /// <summary>Never waits for the database.</summary>
    /// <remarks>
    /// Each event, such as a dropout, gets an alarm. A condition that comes and goes, such as a loose lead, keeps one.
    /// </remarks>
    internal void Raise(AlarmKind kind, string? module, string text)
    {
        var id = $"alarm-{RandomNumberGenerator.GetHexString(12, lowercase: true)}";
        var alarm = new Alarm(id, _time.GetUtcNow().UtcDateTime, text);
        lock (_gate)
        {
            if (IsCondition(kind) && Open.FindLast(each => each.Text == text) is { } open
                && alarm.RaisedUtc - _lastRepeatedUtc.GetValueOrDefault(open.Id, open.RaisedUtc) < QuietTime)
            {
                _lastRepeatedUtc[open.Id] = alarm.RaisedUtc;
                return;
            }

            Open = Open.Add(alarm);
            _audit.AppendSoon(new AuditEvent(Actor.System, RaiseAction, text) { Subject = id, Details = new { kind, module } });
        }

        Raised?.Invoke(alarm);
    }

    /// <summary>Takes in what other processes on the data folder have raised and acknowledged since the last time.</summary>
    internal void ReadLog()
    {
        lock (_usingLog)
        {
            using var database = _folder.OpenDatabase();
            var entries = database.Set<AuditEntry>().AsNoTracking();
            var newestId = entries.Max(entry => (long?)entry.Id) ?? 0;
            var news = newestId == _lastReadId ? [] : entries
                .Where(entry => entry.Id > _lastReadId && entry.Id <= newestId)
                .Where(entry => entry.Action == RaiseAction || entry.Action == AcknowledgeAction)
                .OrderBy(entry => entry.Id).ToList();
            foreach (var entry in news)
            {
                if (entry.Action == AcknowledgeAction)
                {
                    Close(entry.Subject);
                }
                else if (!news.Exists(later => later.Subject == entry.Subject && later.Action == AcknowledgeAction))
                {
                    Show(new Alarm(entry.Subject, entry.TimeUtc, entry.Summary));
                }
            }

            _lastReadId = newestId;
        }
    }

    private static bool IsCondition(AlarmKind kind) => kind is not (AlarmKind.Trip or AlarmKind.Storage or AlarmKind.Calibration);

    private void Show(Alarm alarm)
    {
        lock (_gate)
        {
            Open = Open.Exists(each => each.Id == alarm.Id) ? Open : Open.Add(alarm);
        }
    }

    private void Close(string id)
    {
        lock (_gate)
        {
            Open = Open.RemoveAll(each => each.Id == id);
            _lastRepeatedUtc.Remove(id);
        }
    }
}
