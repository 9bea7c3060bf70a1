namespace BioZ.Lxi.Mdns;

/// <summary>When each record was last multicast on one interface, by any of the devices that a responder speaks for.</summary>
internal sealed class MulticastHistory
{
    private const int KeptMs = 10_000;

    private readonly Dictionary<DnsRecord, long> _sentMs = [];

    /// <summary>Far in the past if it was not sent lately.</summary>
    public long LastSentMs(DnsRecord record) => _sentMs.GetValueOrDefault(record, long.MinValue / 2);

    public void Add(IEnumerable<DnsRecord> records, long nowMs)
    {
        foreach (var (record, _) in _sentMs.Where(entry => nowMs - entry.Value > KeptMs))
        {
            _sentMs.Remove(record);
        }

        foreach (var record in records)
        {
            _sentMs[record] = nowMs;
        }
    }
}
