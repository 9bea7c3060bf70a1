using System.Net;

namespace BioZ.Lxi.Mdns;

/// <summary>
/// The records that a device owes the network. RFC 6762, section 6, lets a record be multicast once a second, or after 250 ms to
/// defend a name. One that is asked for sooner waits for its turn.
/// </summary>
internal sealed class PendingAnswers(MulticastHistory history)
{
    private const int SpacingMs = 1000, DefenceSpacingMs = 250;

    private readonly List<Owed> _owed = [];

    public long DueMs => _owed.Select(owed => owed.DueMs).Append(long.MaxValue).Min();

    /// <param name="asker">Null for an announcement.</param>
    public void Add(IEnumerable<DnsRecord> records, long nowMs, int delayMs = 0, IPAddress? asker = null, bool isDefence = false)
    {
        foreach (var record in records)
        {
            var sentMs = history.LastSentMs(record);
            var dueMs = Math.Max(nowMs + delayMs, sentMs + (isDefence ? DefenceSpacingMs : SpacingMs));
            var owed = new Owed(record, dueMs, sentMs, asker);
            if (_owed.Find(each => each.Record == record) is { } earlier && _owed.Remove(earlier) && earlier.SentMs == sentMs)
            {
                owed = owed with { DueMs = Math.Min(dueMs, earlier.DueMs), Asker = Equals(asker, earlier.Asker) ? asker : null };
            }

            _owed.Add(owed);
        }
    }

    /// <summary>Drops what this asker turns out to know, unless someone else waits for it too (section 7.2).</summary>
    public void Drop(Func<DnsRecord, bool> isKnown, IPAddress asker) =>
        _owed.RemoveAll(owed => asker.Equals(owed.Asker) && isKnown(owed.Record));

    public void Clear() => _owed.Clear();

    /// <summary>The response that is due, if any.</summary>
    /// <param name="respond">Makes a response of the answers, with its additional records.</param>
    public DnsMessage? Take(long nowMs, Func<List<DnsRecord>, DnsMessage> respond)
    {
        // A record that has gone out since it was asked for, with another answer or from another device, is owed no more.
        _owed.RemoveAll(owed => history.LastSentMs(owed.Record) > owed.SentMs);
        var answers = _owed.FindAll(owed => owed.DueMs <= nowMs).ConvertAll(owed => owed.Record);
        if (answers is [])
        {
            return null;
        }

        _owed.RemoveAll(owed => owed.DueMs <= nowMs);
        var response = respond(answers);
        List<DnsRecord> additionals = [.. response.Additionals.Where(record => nowMs - history.LastSentMs(record) >= SpacingMs)];
        history.Add(answers.Concat(additionals), nowMs);
        return response with { Additionals = additionals };
    }

    /// <param name="SentMs">When the record had last been sent at the time of asking.</param>
    /// <param name="Asker">Null unless exactly one host waits for it.</param>
    private sealed record Owed(DnsRecord Record, long DueMs, long SentMs, IPAddress? Asker);
}
