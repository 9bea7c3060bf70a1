using System.Net;
using BioZ.Lxi.Identification;
using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Discovery;

/// <summary>What multicast DNS has told of the LXI devices on one interface, and for how long it holds.</summary>
/// <param name="longestLifeMs">Shortens the lifetime of any record that claims more.</param>
internal sealed class ServiceCache(LocalInterface local, long longestLifeMs)
{
    private const int MaxNames = 20_000, MaxRecordsPerName = 2000;
    private const int FlushGraceMs = 1000;

    private static readonly DnsName RawScpi = DnsName.OfService(LxiServices.RawScpi);

    private static readonly DnsName[] Types =
        [RawScpi, .. new[] { LxiServices.Lxi, LxiServices.Vxi11, LxiServices.HiSlip }.Select(DnsName.OfService)];

    private readonly Dictionary<DnsQuestion, Dictionary<DnsRecord, Heard>> _sets = [];

    public static IEnumerable<DnsQuestion> BrowseQuestions => Types.Select(type => new DnsQuestion(type, DnsType.Ptr));

    public long NextExpiryMs =>
        _sets.Values.SelectMany(set => set.Values, (_, heard) => heard.ExpiresMs).Append(long.MaxValue).Min();

    public void Add(DnsMessage response, long nowMs)
    {
        // Addresses are kept whoever sends them, since one may come before the service that needs it.
        foreach (var record in response.Answers.Concat(response.Additionals).Where(record => record.Type switch
        {
            DnsType.Ptr => Types.Contains(record.Name) && record.Target.Parent == record.Name,
            DnsType.Srv or DnsType.Txt => Types.Contains(record.Name.Parent),
            _ => record.Type == DnsType.A,
        }))
        {
            Add(record, nowMs);
        }
    }

    public void Expire(long nowMs)
    {
        foreach (var (key, set) in _sets)
        {
            RemoveWhere(set, heard => nowMs >= heard.ExpiresMs);
            if (set.Count == 0)
            {
                _sets.Remove(key);
            }
        }
    }

    /// <summary>The questions whose answers describe the known services.</summary>
    public IEnumerable<DnsQuestion> ServiceQuestions() => Instances()
        .SelectMany(instance => Records(instance, DnsType.Srv).Select(service => new DnsQuestion(service.Target, DnsType.A))
            .Append(new DnsQuestion(instance, DnsType.Srv)).Append(new DnsQuestion(instance, DnsType.Txt)))
        .Distinct();

    public bool Answers(DnsQuestion question) => Entries(question).Count > 0;

    /// <summary>The shared records that have over half of their life left, with that life (RFC 6762, section 7.1).</summary>
    public IEnumerable<DnsRecord> KnownAnswers(DnsQuestion question, long nowMs, long heardFromMs) =>
        from entry in Entries(question)
        let leftS = (int)((entry.Value.ExpiresMs - nowMs) / 1000)
        where question.Type == DnsType.Ptr && entry.Value.AtMs >= heardFromMs && 2L * leftS > entry.Key.TtlS
        select entry.Key with { TtlS = leftS, IsUnique = false };

    /// <param name="delayShare">Of a record's life, added to each of the times at which it is asked for again.</param>
    public long NextRefreshMs(DnsQuestion question, double delayShare) =>
        Entries(question).Select(entry => entry.Value.RefreshMs(delayShare)).Append(long.MaxValue).Min();

    /// <summary>Whether an answer to the question is about to run out. If so, it counts as asked for.</summary>
    public bool TakeRefreshIfDue(DnsQuestion question, long nowMs, double delayShare)
    {
        var due = Entries(question).Select(entry => entry.Value).Where(heard => heard.RefreshMs(delayShare) <= nowMs).ToList();
        due.ForEach(heard => heard.Refreshes++);
        return due.Count > 0;
    }

    /// <summary>Of two modules that claim one socket, the one heard last has taken it over, and the other is left out.</summary>
    public IEnumerable<DiscoveredDevice> Devices() => Instances()
        .GroupBy(instance => instance.Label, StringComparer.OrdinalIgnoreCase)
        .OrderByDescending(instances => Entries(new(instances.First(), DnsType.Srv)).Max(entry => (long?)entry.Value.AtMs))
        .Select(Describe).OfType<DiscoveredDevice>().DistinctBy(device => (device.Address, device.IsModule ? "" : device.Name));

    private static void RemoveWhere(Dictionary<DnsRecord, Heard> set, Func<Heard, bool> isStale)
    {
        foreach (var (record, _) in set.Where(entry => isStale(entry.Value)))
        {
            set.Remove(record);
        }
    }

    private void Add(DnsRecord record, long nowMs)
    {
        var key = new DnsQuestion(record.Name, record.Type);
        if (!_sets.TryGetValue(key, out var set) && _sets.Count < MaxNames)
        {
            _sets[key] = set = [];
        }

        if (set is null)
        {
            return;
        }

        set.Remove(record);
        if (record.TtlS > 0 && set.Count < MaxRecordsPerName)
        {
            RemoveWhere(set, heard => record.IsUnique && record.Type != DnsType.Ptr && nowMs - heard.AtMs > FlushGraceMs);
            set[record] = new Heard(nowMs, nowMs + Math.Min(record.TtlS * 1000L, longestLifeMs));
        }
    }

    private Dictionary<DnsRecord, Heard> Entries(DnsQuestion question) => _sets.GetValueOrDefault(question) ?? [];

    private IEnumerable<DnsName> Instances() =>
        Types.SelectMany(type => Records(type, DnsType.Ptr)).Select(pointer => pointer.Target);

    /// <summary>Newest first.</summary>
    private IEnumerable<DnsRecord> Records(DnsName name, DnsType type) =>
        Entries(new DnsQuestion(name, type)).OrderByDescending(entry => entry.Value.AtMs).Select(entry => entry.Key);

    private DiscoveredDevice? Describe(IGrouping<string, DnsName> instances)
    {
        // The raw socket comes first if the device has one, and then no other service may stand in for it.
        var first = instances.First();
        var texts = instances.SelectMany(instance => Records(instance, DnsType.Txt).Take(1)).Select(text => text.Keys()).ToList();
        if (Records(first, DnsType.Srv).FirstOrDefault() is not { } service || AddressOf(service.Target) is not { } address)
        {
            return null;
        }

        return new DiscoveredDevice(
            LxiServices.IdentityIn(texts.Find(keys => keys.ContainsKey("Model")) ?? []),
            DeviceAddress.From(new IPEndPoint(address, first.Parent == RawScpi ? service.Port : DeviceAddress.DefaultPort)),
            IsModule: first.Parent == RawScpi && texts.Exists(keys => keys.Any(key => IsModuleKey($"{key.Key}={key.Value}"))))
        {
            Name = string.Concat(instances.Key.Where(letter => !char.IsControl(letter))),
            Interface = local.Name,
            FoundBy = DiscoveryMethods.Mdns,
        };
    }

    private static bool IsModuleKey(string pair) => pair.Equals(LxiServices.ModuleKey, StringComparison.OrdinalIgnoreCase);

    // A device must not lead a host that was told to stay on loopback off it, nor one on a network back to its own machine.
    private IPAddress? AddressOf(DnsName host) => Records(host, DnsType.A).Select(record => new IPAddress(record.Data))
        .Where(address => IPAddress.IsLoopback(address) == local.IsLoopback && address.GetAddressBytes()[0] is > 0 and < 224)
        .OrderByDescending(local.IsOnSubnet).FirstOrDefault();

    private sealed record Heard(long AtMs, long ExpiresMs)
    {
        /// <summary>How often it has been asked for since.</summary>
        public int Refreshes { get; set; }

        /// <summary>At 80, 85, 90 and 95 % of its life (RFC 6762, section 5.2).</summary>
        public long RefreshMs(double delayShare) =>
            Refreshes < 4 ? AtMs + (long)((ExpiresMs - AtMs) * (0.8 + (0.05 * Refreshes) + delayShare)) : long.MaxValue;
    }
}
