using System.Net;

namespace BioZ.Lxi.Mdns;

/// <summary>
/// One device's part in multicast DNS (RFC 6762): it probes for its names, announces them, defends them and answers.
/// </summary>
/// <param name="history">Shared by the devices on one interface.</param>
internal sealed class NameClaim(Advertisement advertisement, Random random, long nowMs, MulticastHistory? history = null)
{
    private const int Probes = 3, Announcements = 2;
    private const int ProbeIntervalMs = 250, AnnounceIntervalMs = 1000, LegacyTtlS = 10;
    private const int ConflictsBeforeSlowing = 15, SlowProbeMs = 5000;

    private readonly PendingAnswers _pending = new(history ?? new MulticastHistory());
    private List<DnsRecord> _records = advertisement.Records();
    private int _sent;
    private int _conflicts;
    private long _nextStepMs = nowMs + random.Next(ProbeIntervalMs);

    public Advertisement Advertisement { get; private set; } = advertisement;

    public long DueMs => Math.Min(_nextStepMs, _pending.DueMs);

    private bool IsProbing => _sent <= Probes;

    /// <summary>What is to be multicast now, if anything.</summary>
    public DnsMessage? Tick(long nowMs)
    {
        if (nowMs >= _nextStepMs)
        {
            _sent++;
            _nextStepMs =
                _sent == Probes + Announcements ? long.MaxValue : nowMs + (IsProbing ? ProbeIntervalMs : AnnounceIntervalMs);
            if (IsProbing)
            {
                var claimed = _records.FindAll(record => record.IsUnique);
                return new DnsMessage
                {
                    Questions = [.. claimed.Select(record => new DnsQuestion(record.Name, DnsType.Any)).Distinct()],
                    Authorities = [.. claimed.Select(record => record with { IsUnique = false })],
                };
            }

            _pending.Add(_records, nowMs);
        }

        return nowMs < _pending.DueMs ? null : _pending.Take(nowMs, Response);
    }

    /// <param name="isLegacy">It came from an ordinary resolver, not from the mDNS port.</param>
    /// <returns>The reply for such a resolver alone, if there is one.</returns>
    public DnsMessage? Receive(DnsMessage message, bool isLegacy, long nowMs, IPAddress? sender = null)
    {
        if (message.IsResponse)
        {
            Resolve(isLegacy ? [] : [.. message.Answers.Concat(message.Additionals).Where(Contradicts)], nowMs);
            return null;
        }

        if (IsProbing)
        {
            if (message.Authorities.GroupBy(record => record.Name).Any(Outranks))
            {
                ProbeAgain(nowMs + AnnounceIntervalMs);
            }

            return null;
        }

        bool IsKnown(DnsRecord record) => message.Answers.Any(known => known == record && known.TtlS >= record.TtlS / 2);
        List<DnsRecord> answers = [.. message.Questions.SelectMany(AnswersTo).Distinct().Where(record => !IsKnown(record))];
        if (answers.Count > 0 && isLegacy)
        {
            static DnsRecord[] Plain(IEnumerable<DnsRecord> records) =>
                [.. records.Select(record => record with { TtlS = LegacyTtlS, IsUnique = false })];
            var reply = Response(answers);
            return reply with
            {
                Id = message.Id,
                Questions = message.Questions,
                Answers = Plain(answers),
                Additionals = Plain(reply.Additionals),
            };
        }

        if (message.Questions is [] && sender is not null)
        {
            _pending.Drop(IsKnown, sender);
        }

        _pending.Add(answers, nowMs, DelayMs(message, answers), sender, isDefence: message.Authorities.Count > 0);
        return null;
    }

    public DnsMessage? Goodbye() => IsProbing ? null : new DnsMessage
    {
        IsResponse = true,
        Answers =
            [.. _records.Where(record => !Advertisement.IsSharedByAllDevices(record)).Select(record => record with { TtlS = 0 })],
    };

    /// <summary>A question for a type that one of our own names lacks is told so, and then need not be repeated.</summary>
    private List<DnsRecord> AnswersTo(DnsQuestion question)
    {
        var answers = _records.FindAll(question.IsAnsweredBy);
        var owned = _records.FindAll(record => record.IsUnique && record.Name == question.Name);
        return answers is [] && owned is [var first, ..]
            ? [DnsRecord.OnlyTypes(first.Name, owned.ConvertAll(record => record.Type))]
            : answers;
    }

    /// <summary>
    /// An answer that others may give too waits a little, so that they do not all come in one instant (sections 6 and 6.3). A
    /// truncated query waits for the rest of its known answers (section 7.2).
    /// </summary>
    private int DelayMs(DnsMessage query, List<DnsRecord> answers) =>
        query.IsTruncated ? random.Next(400, 500)
        : query.Authorities.Count > 0 || (query.Questions.Count == 1 && answers.TrueForAll(record => record.IsUnique)) ? 0
        : random.Next(20, 120);

    /// <summary>Adds what the asker would ask next: the services behind a pointer, and the address behind a service.</summary>
    private DnsMessage Response(List<DnsRecord> answers)
    {
        var instances = answers.Where(record => record.Type == DnsType.Ptr).Select(record => record.Target).ToHashSet();
        var services = _records.FindAll(record => record.IsUnique && instances.Contains(record.Name));
        var needsAddress = answers.Concat(services).Any(record => record.Type == DnsType.Srv);
        return new DnsMessage
        {
            IsResponse = true,
            Answers = answers,
            Additionals =
                [.. services.Concat(_records.Where(record => needsAddress && record.Type == DnsType.A)).Except(answers)],
        };
    }

    private bool Contradicts(DnsRecord theirs) => theirs.TtlS > 0
        && _records.Exists(ours => ours.IsUnique && ours.Type == theirs.Type && ours.Name == theirs.Name && ours != theirs);

    /// <summary>Of two devices that probe for one name at once, the one whose records sort later goes first.</summary>
    private bool Outranks(IGrouping<DnsName, DnsRecord> theirs)
    {
        static string Sorted(IEnumerable<DnsRecord> records) => string.Join(' ', records
            .Select(record => $"{(int)record.Type:X4}{Convert.ToHexString(record.Data)}").Order(StringComparer.Ordinal));
        var ours = _records.FindAll(record => record.IsUnique && record.Name == theirs.Key);
        return ours.Count > 0 && string.CompareOrdinal(Sorted(theirs), Sorted(ours)) > 0;
    }

    private void Resolve(List<DnsRecord> conflicts, long nowMs)
    {
        if (conflicts.Count == 0)
        {
            return;
        }

        // A name already in use is probed for once more, and given up only if the other device then defends it.
        if (IsProbing)
        {
            Advertisement = Advertisement with
            {
                HostNumber = Advertisement.HostNumber + (conflicts.Exists(record => record.Type == DnsType.A) ? 1 : 0),
                InstanceNumber = Advertisement.InstanceNumber + (conflicts.Exists(record => record.Type != DnsType.A) ? 1 : 0),
            };
            _records = Advertisement.Records();
        }

        ProbeAgain(nowMs + (++_conflicts > ConflictsBeforeSlowing ? SlowProbeMs : random.Next(ProbeIntervalMs)));
    }

    private void ProbeAgain(long atMs)
    {
        (_sent, _nextStepMs) = (0, atMs);
        _pending.Clear();
    }
}
