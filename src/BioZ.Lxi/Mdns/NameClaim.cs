namespace BioZ.Lxi.Mdns;

/// <summary>
/// One device's part in multicast DNS (RFC 6762): it probes for its names, announces them, defends them and answers.
/// </summary>
internal sealed class NameClaim(Advertisement advertisement, Random random, long nowMs)
{
    private const int Probes = 3, Announcements = 2;
    private const int ProbeIntervalMs = 250, AnnounceIntervalMs = 1000, AnswerSpacingMs = 250, LegacyTtlS = 10;
    private const int ConflictsBeforeSlowing = 15, SlowProbeMs = 5000;

    private readonly HashSet<DnsRecord> _asked = [];
    private List<DnsRecord> _records = advertisement.Records();
    private int _sent;
    private int _conflicts;
    private long _nextStepMs = nowMs + random.Next(ProbeIntervalMs);
    private long _answerAtMs = long.MaxValue;
    private long _quietUntilMs;

    public Advertisement Advertisement { get; private set; } = advertisement;

    public long DueMs => Math.Min(_nextStepMs, _answerAtMs);

    private bool IsProbing => _sent <= Probes;

    /// <summary>What is to be multicast now, if anything.</summary>
    public DnsMessage? Tick(long nowMs)
    {
        if (nowMs >= _nextStepMs)
        {
            _sent++;
            _nextStepMs =
                _sent == Probes + Announcements ? long.MaxValue : nowMs + (IsProbing ? ProbeIntervalMs : AnnounceIntervalMs);
            var claimed = _records.FindAll(record => record.IsUnique);
            return !IsProbing ? Response(_records) : new DnsMessage
            {
                Questions = [.. claimed.Select(record => new DnsQuestion(record.Name, DnsType.Any)).Distinct()],
                Authorities = [.. claimed.Select(record => record with { IsUnique = false })],
            };
        }

        if (nowMs < _answerAtMs)
        {
            return null;
        }

        var answer = Response([.. _asked]);
        _asked.Clear();
        (_answerAtMs, _quietUntilMs) = (long.MaxValue, nowMs + AnswerSpacingMs);
        return answer;
    }

    /// <param name="isLegacy">It came from an ordinary resolver, not from the mDNS port.</param>
    /// <returns>The reply for such a resolver alone, if there is one.</returns>
    public DnsMessage? Receive(DnsMessage message, bool isLegacy, long nowMs)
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

        var answers = _records.FindAll(record => message.Questions.Any(question => question.IsAnsweredBy(record))
            && !message.Answers.Any(known => known == record && known.TtlS >= record.TtlS / 2));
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

        if (answers.Count > 0)
        {
            // Shared records wait a little, so that many devices do not answer in the same instant.
            _asked.UnionWith(answers);
            var delayMs = answers.TrueForAll(record => record.IsUnique) ? 0 : random.Next(20, 120);
            _answerAtMs = Math.Min(_answerAtMs, Math.Max(_quietUntilMs, nowMs + delayMs));
        }

        return null;
    }

    public DnsMessage? Goodbye() => IsProbing ? null : new DnsMessage
    {
        IsResponse = true,
        Answers =
            [.. _records.Where(record => !Advertisement.IsSharedByAllDevices(record)).Select(record => record with { TtlS = 0 })],
    };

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
        (_sent, _nextStepMs, _answerAtMs) = (0, atMs, long.MaxValue);
        _asked.Clear();
    }
}
