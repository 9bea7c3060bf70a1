namespace BioZ.Lxi.Scpi;

/// <summary>Cuts a byte stream into SCPI replies, wherever the network split it.</summary>
internal sealed class ScpiReplyBuffer
{
    public const int MaxReplyBytes = 1 << 20;

    private byte[] _bytes = new byte[4096];
    private int _count;

    /// <summary>Where the next received bytes go.</summary>
    public Memory<byte> Space()
    {
        if (_count == _bytes.Length)
        {
            Array.Resize(ref _bytes, _count < MaxReplyBytes ? 2 * _count : throw TooLong());
        }

        return _bytes.AsMemory(_count);
    }

    public void Received(int count) => _count += count;

    /// <summary>The next reply without its ending, or a definite-length block's payload; null until it is all here.</summary>
    public byte[]? Take()
    {
        // A device that ends replies in LF CR leaves its CR in front of the next one.
        var pending = _bytes.AsSpan(0, _count).TrimStart((byte)'\r');
        var isBlock = pending is [(byte)'#', >= (byte)'1' and <= (byte)'9', ..];
        var (start, length) = (0, 0);
        if (isBlock)
        {
            start = 2 + pending[1] - '0';
            if (pending.Length < start)
            {
                return null;
            }

            if (pending[2..start].ContainsAnyExceptInRange((byte)'0', (byte)'9') || !int.TryParse(pending[2..start], out length))
            {
                throw new IOException("its reply is a block with no valid length");
            }

            if (length > MaxReplyBytes)
            {
                throw TooLong();
            }
        }

        var ending = pending.Length < start + length ? -1 : pending[(start + length)..].IndexOf((byte)'\n');
        if (ending < 0)
        {
            return null;
        }

        var reply = (isBlock ? pending.Slice(start, length) : pending[..ending].TrimEnd((byte)'\r')).ToArray();
        var rest = pending[(start + length + ending + 1)..];
        rest.CopyTo(_bytes);
        _count = rest.Length;
        return reply;
    }

    private static IOException TooLong() => new($"its reply is longer than {MaxReplyBytes >> 20} MiB");
}
