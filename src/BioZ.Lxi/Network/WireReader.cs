using System.Buffers.Binary;

namespace BioZ.Lxi.Network;

/// <summary>A message from the network is cut short or breaks its format.</summary>
internal sealed class WireFormatException(string fault) : IOException($"A message from the network is malformed: {fault}.");

/// <summary>Reads big-endian fields in turn, and never beyond the message.</summary>
internal sealed class WireReader(ReadOnlyMemory<byte> message)
{
    public int Position { get; set; }

    public ReadOnlySpan<byte> Bytes(int count)
    {
        if (count < 0 || count > message.Length - Position)
        {
            throw new WireFormatException("it ends too early");
        }

        Position += count;
        return message.Span.Slice(Position - count, count);
    }

    public byte Byte() => Bytes(1)[0];

    public ushort UInt16() => BinaryPrimitives.ReadUInt16BigEndian(Bytes(2));

    public int Int32() => BinaryPrimitives.ReadInt32BigEndian(Bytes(4));

    public long Int64() => BinaryPrimitives.ReadInt64BigEndian(Bytes(8));

    /// <summary>XDR's byte string: a length, the bytes, and padding to a multiple of four.</summary>
    public ReadOnlySpan<byte> Opaque()
    {
        var bytes = Bytes(Int32());
        Bytes(-bytes.Length & 3);
        return bytes;
    }
}
