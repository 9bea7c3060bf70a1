namespace BioZ.Lxi.Network;

/// <summary>Writes big-endian fields in turn.</summary>
internal sealed class WireWriter
{
    private readonly List<byte> _bytes = new(128);

    public int Length => _bytes.Count;

    public WireWriter Bytes(ReadOnlySpan<byte> bytes)
    {
        _bytes.AddRange(bytes);
        return this;
    }

    public WireWriter Byte(int value) => Bytes([(byte)value]);

    public WireWriter UInt16(int value) => Bytes([(byte)(value >> 8), (byte)value]);

    public WireWriter Int32(params ReadOnlySpan<int> values)
    {
        foreach (var value in values)
        {
            UInt16(value >> 16).UInt16(value);
        }

        return this;
    }

    public WireWriter Int64(long value) => Int32((int)(value >> 32), (int)value);

    /// <summary>XDR's byte string: a length, the bytes, and padding to a multiple of four.</summary>
    public WireWriter Opaque(ReadOnlySpan<byte> bytes) => Int32(bytes.Length).Bytes(bytes).Bytes(new byte[-bytes.Length & 3]);

    public byte[] ToArray() => [.. _bytes];
}
