using System.Net;
using System.Text;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Mdns;

internal enum DnsType
{
    A = 1,
    Ptr = 12,
    Txt = 16,
    Srv = 33,
    Nsec = 47,
    Any = 255,
}

/// <summary>A resource record. Two are equal when name, type and data are.</summary>
/// <param name="Data">With any name in it written in full.</param>
internal sealed record DnsRecord(DnsName Name, DnsType Type, byte[] Data)
{
    public const int InternetClass = 1;
    private const int CacheFlush = 0x8000;
    private const int SrvHeadLength = 6;

    /// <summary>0 says goodbye.</summary>
    public int TtlS { get; init; } = 120;

    /// <summary>No one else may hold this name and type, so caches drop what they had.</summary>
    public bool IsUnique { get; init; } = Type != DnsType.Ptr;

    /// <summary>Of a PTR or SRV record.</summary>
    public DnsName Target => DnsName.Read(new WireReader(Data) { Position = Type == DnsType.Srv ? SrvHeadLength : 0 });

    /// <summary>Of an SRV record.</summary>
    public int Port => (Data[4] << 8) | Data[5];

    public static DnsRecord Address(DnsName host, IPAddress address) => new(host, DnsType.A, address.GetAddressBytes());

    public static DnsRecord Pointer(DnsName name, DnsName target) =>
        new(name, DnsType.Ptr, target.Write(new WireWriter()).ToArray());

    public static DnsRecord Service(DnsName instance, DnsName host, int port) =>
        new(instance, DnsType.Srv, host.Write(new WireWriter().Int32(0).UInt16(port)).ToArray());

    public static DnsRecord Text(DnsName instance, IEnumerable<string> pairs) => new(
        instance, DnsType.Txt,
        [.. pairs.Select(Encoding.UTF8.GetBytes).SelectMany(pair => pair.Prepend(checked((byte)pair.Length)))]);

    /// <summary>Says that the name has these types and no other (RFC 6762, section 6.1).</summary>
    public static DnsRecord OnlyTypes(DnsName name, IReadOnlyList<DnsType> types)
    {
        var bitmap = new byte[((int)types.Max() / 8) + 1];
        foreach (var type in types.Select(type => (int)type))
        {
            bitmap[type / 8] |= (byte)(0x80 >> (type % 8));
        }

        return new(name, DnsType.Nsec, name.Write(new WireWriter()).Byte(0).Byte(bitmap.Length).Bytes(bitmap).ToArray());
    }

    public static DnsRecord Read(WireReader reader)
    {
        var (name, type, recordClass, ttlS, length) =
            (DnsName.Read(reader), (DnsType)reader.UInt16(), reader.UInt16(), reader.Int32(), reader.UInt16());
        var start = reader.Position;
        var data = reader.Bytes(length).ToArray();
        if (type is DnsType.Ptr or DnsType.Srv)
        {
            reader.Position = start;
            var head = new WireWriter().Bytes(reader.Bytes(type == DnsType.Srv ? SrvHeadLength : 0));
            data = DnsName.Read(reader).Write(head).ToArray();
            reader.Position = start + length;
        }

        return type == DnsType.A && length != 4
            ? throw new WireFormatException("an address is not four bytes long")
            : new DnsRecord(name, type, data) { TtlS = Math.Max(ttlS, 0), IsUnique = (recordClass & CacheFlush) != 0 };
    }

    /// <summary>The keys of a TXT record, in any letter case. The first of a repeated key counts.</summary>
    public Dictionary<string, string> Keys()
    {
        Dictionary<string, string> keys = new(StringComparer.OrdinalIgnoreCase);
        for (var at = 0; at < Data.Length && at + Data[at] < Data.Length; at += 1 + Data[at])
        {
            var pair = Encoding.UTF8.GetString(Data, at + 1, Data[at]).Split('=', 2);
            keys.TryAdd(pair[0], pair.ElementAtOrDefault(1) ?? "");
        }

        return keys;
    }

    public void Write(WireWriter writer, Dictionary<DnsName, int> written) => Name.Write(writer, written)
        .UInt16((int)Type).UInt16(InternetClass | (IsUnique ? CacheFlush : 0)).Int32(TtlS).UInt16(Data.Length).Bytes(Data);

    public bool Equals(DnsRecord? other) => Type == other?.Type && Name == other.Name && Data.AsSpan().SequenceEqual(other.Data);

    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(Data);
        return HashCode.Combine(Name, Type, hash.ToHashCode());
    }
}
