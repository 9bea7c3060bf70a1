using BioZ.Lxi.Network;

namespace BioZ.Lxi.Ptp;

internal enum PtpType
{
    Sync = 0,
    DelayRequest = 1,
    FollowUp = 8,
    DelayResponse = 9,
    Announce = 0xB,
    Management = 0xD,
}

[Flags]
internal enum PtpFlags
{
    None = 0,
    UtcOffsetValid = 0x0004,
    PtpTimescale = 0x0008,
    TimeProperties = 0x003F,
    TwoStep = 0x0200,
    Unicast = 0x0400,
}

internal readonly record struct PortIdentity(ulong Clock, int Port = 1)
{
    public static PortIdentity Read(WireReader reader) => new((ulong)reader.Int64(), reader.UInt16());

    public WireWriter Write(WireWriter writer) => writer.Int64((long)Clock).UInt16(Port);
}

/// <summary>An IEEE 1588-2008 message of the default domain. Which of the body's fields count depends on its type.</summary>
internal sealed record PtpMessage(PtpType Type, PortIdentity Source, ushort Sequence)
{
    public const int NoInterval = 0x7F;
    private const int HeaderLength = 34, Version = 2, Domain = 0;

    public PtpFlags Flags { get; init; }
    public long CorrectionNs { get; init; }
    public int LogInterval { get; init; } = NoInterval;
    public long TimestampNs { get; init; }

    /// <summary>Whom a delay response or a management message is for.</summary>
    public PortIdentity Target { get; init; }

    public MasterOffer? Offer { get; init; }

    /// <summary>Of a management message: all that follows the target.</summary>
    public byte[] Management { get; init; } = [];

    /// <summary>Event messages are timestamped, and have a port of their own.</summary>
    public bool IsEvent => Type < PtpType.FollowUp;

    /// <returns>Null for another version, domain or type of message.</returns>
    /// <exception cref="WireFormatException">It is cut short, or a time in it is impossible.</exception>
    public static PtpMessage? Read(ReadOnlyMemory<byte> datagram)
    {
        var reader = new WireReader(datagram);

        // The upper half of the version byte is the minor version of IEEE 1588-2019.
        var (type, version) = ((PtpType)(reader.Byte() & 0xF), reader.Byte() & 0xF);
        var (length, domain, _) = (reader.UInt16(), reader.Byte(), reader.Byte());
        if (version != Version || domain != Domain || !Enum.IsDefined(type))
        {
            return null;
        }

        var (flags, correction, _) = ((PtpFlags)reader.UInt16(), reader.Int64(), reader.Int32());
        var message = new PtpMessage(type, PortIdentity.Read(reader), reader.UInt16())
        {
            Flags = flags,
            CorrectionNs = correction >> 16,
            LogInterval = (sbyte)reader.UInt16(),
        };
        return type switch
        {
            PtpType.Management => message with
            {
                Target = PortIdentity.Read(reader),
                Management = reader.Bytes(length - reader.Position).ToArray(),
            },
            PtpType.DelayResponse => message with { TimestampNs = ReadTimestamp(reader), Target = PortIdentity.Read(reader) },
            PtpType.Announce => message with { TimestampNs = ReadTimestamp(reader), Offer = MasterOffer.Read(reader, flags) },
            _ => message with { TimestampNs = ReadTimestamp(reader) },
        };
    }

    public byte[] ToBytes()
    {
        var timestamp = new WireWriter().UInt16((int)((TimestampNs / PtpTime.SecondNs) >> 32))
            .Int32((int)(TimestampNs / PtpTime.SecondNs), (int)(TimestampNs % PtpTime.SecondNs));
        var (control, body) = Type switch
        {
            PtpType.Sync => (0, timestamp),
            PtpType.DelayRequest => (1, timestamp),
            PtpType.FollowUp => (2, timestamp),
            PtpType.DelayResponse => (3, Target.Write(timestamp)),
            PtpType.Management => (4, Target.Write(new WireWriter()).Bytes(Management)),
            _ => (5, Offer!.Write(timestamp)),
        };
        var head = new WireWriter().Byte((int)Type).Byte(Version).UInt16(HeaderLength + body.Length).Byte(Domain).Byte(0)
            .UInt16((int)(Flags | (Offer?.TimeFlags ?? PtpFlags.None))).Int64(CorrectionNs << 16).Int32(0);
        return Source.Write(head).UInt16(Sequence).Byte(control).Byte(LogInterval).Bytes(body.ToArray()).ToArray();
    }

    private static long ReadTimestamp(WireReader reader)
    {
        // Until the year 2106, which leaves room to add and subtract such times as 64-bit nanoseconds.
        var (epoch, seconds, nanoseconds) = (reader.UInt16(), (uint)reader.Int32(), (uint)reader.Int32());
        return epoch == 0 && nanoseconds < PtpTime.SecondNs
            ? (seconds * PtpTime.SecondNs) + nanoseconds
            : throw new WireFormatException("a timestamp is out of range");
    }
}
