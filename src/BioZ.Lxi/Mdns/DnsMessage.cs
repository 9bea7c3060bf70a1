using BioZ.Lxi.Network;

namespace BioZ.Lxi.Mdns;

internal sealed record DnsQuestion(DnsName Name, DnsType Type)
{
    // The class that follows the type is skipped, and with it a wish for a unicast reply: a multicast one serves as well.
    public static DnsQuestion Read(WireReader reader) => new(DnsName.Read(reader), (DnsType)(reader.Int32() >>> 16));

    public bool IsAnsweredBy(DnsRecord record) => (Type == record.Type || Type == DnsType.Any) && Name == record.Name;
}

/// <summary>A DNS message, as far as multicast DNS uses it.</summary>
internal sealed record DnsMessage
{
    private const int Response = 0x8000, Authoritative = 0x0400, Truncated = 0x0200, OpcodeAndError = 0x780F;

    public int Id { get; init; }
    public bool IsResponse { get; init; }

    /// <summary>In a query: more known answers follow in the next message.</summary>
    public bool IsTruncated { get; init; }

    public IReadOnlyList<DnsQuestion> Questions { get; init; } = [];

    /// <summary>In a query, what the asker already knows.</summary>
    public IReadOnlyList<DnsRecord> Answers { get; init; } = [];

    /// <summary>In a probe, the records that the asker means to claim.</summary>
    public IReadOnlyList<DnsRecord> Authorities { get; init; } = [];

    public IReadOnlyList<DnsRecord> Additionals { get; init; } = [];

    /// <exception cref="WireFormatException">It is malformed, or neither a plain query nor a plain response.</exception>
    public static DnsMessage Read(ReadOnlyMemory<byte> datagram)
    {
        var reader = new WireReader(datagram);
        var (id, flags) = (reader.UInt16(), reader.UInt16());
        int[] counts = [reader.UInt16(), reader.UInt16(), reader.UInt16(), reader.UInt16()];
        if ((flags & OpcodeAndError) != 0 || counts.Sum() > datagram.Length)
        {
            throw new WireFormatException("it is not multicast DNS");
        }

        DnsRecord[] Records(int count) => [.. Enumerable.Range(0, count).Select(_ => DnsRecord.Read(reader))];
        return new DnsMessage
        {
            Id = id,
            IsResponse = (flags & Response) != 0,
            IsTruncated = (flags & Truncated) != 0,
            Questions = [.. Enumerable.Range(0, counts[0]).Select(_ => DnsQuestion.Read(reader))],
            Answers = Records(counts[1]),
            Authorities = Records(counts[2]),
            Additionals = Records(counts[3]),
        };
    }

    public byte[] ToBytes()
    {
        var writer = new WireWriter().UInt16(Id).UInt16(IsResponse ? Response | Authoritative : IsTruncated ? Truncated : 0)
            .UInt16(Questions.Count).UInt16(Answers.Count).UInt16(Authorities.Count).UInt16(Additionals.Count);
        Dictionary<DnsName, int> written = [];
        foreach (var question in Questions)
        {
            question.Name.Write(writer, written).UInt16((int)question.Type).UInt16(DnsRecord.InternetClass);
        }

        foreach (var record in Answers.Concat(Authorities).Concat(Additionals))
        {
            record.Write(writer, written);
        }

        return writer.ToArray();
    }
}
