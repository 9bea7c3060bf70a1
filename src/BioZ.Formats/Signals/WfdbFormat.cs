using System.Buffers.Binary;

namespace BioZ.Formats.Signals;

/// <summary>How one of WFDB's storage formats packs a group of samples into bytes.</summary>
internal sealed record WfdbFormat(int Number, int Bits, int GroupBytes, int GroupSamples = 1)
{
    private static readonly WfdbFormat[] Known =
    [
        new(8, 8, 1), new(16, 16, 2), new(24, 24, 3), new(32, 32, 4), new(61, 16, 2), new(80, 8, 1), new(160, 16, 2),
        new(212, 12, 3, 2), new(310, 10, 4, 3), new(311, 10, 4, 3),
    ];

    /// <summary>Format 8 stores each sample as the step from the one before.</summary>
    public bool StoresDifferences => Number == 8;

    /// <summary>The lowest code stands for a missing sample.</summary>
    public int MissingCode => StoresDifferences ? int.MinValue : -1 << (Bits - 1);

    public static WfdbFormat Of(WfdbChannel channel) => Array.Find(Known, format => format.Number == channel.Format)
        ?? throw new InvalidDataException(
            $"{channel.File} is in WFDB format {channel.Format}, which is not read: "
            + "convert it to format 16 or 32 with WFDB's xform.");

    public long SamplesIn(long bytes) => bytes * GroupSamples / GroupBytes;

    /// <summary>Decodes whole groups; <paramref name="bytes"/> must cover the last one.</summary>
    public void Decode(ReadOnlySpan<byte> bytes, Span<int> codes)
    {
        var spare = 32 - Bits;
        for (var first = 0; first < codes.Length; first += GroupSamples, bytes = bytes[GroupBytes..])
        {
            for (var place = 0; place < GroupSamples && first + place < codes.Length; place++)
            {
                codes[first + place] = Unsigned(bytes, place) << spare >> spare;
            }
        }
    }

    private int Unsigned(ReadOnlySpan<byte> group, int place) => Number switch
    {
        212 => place == 0 ? group[0] | (group[1] << 8) : group[2] | (group[1] >> 4 << 8),
        16 => BinaryPrimitives.ReadUInt16LittleEndian(group),
        24 => group[0] | (group[1] << 8) | (group[2] << 16),
        32 => BinaryPrimitives.ReadInt32LittleEndian(group),
        61 => BinaryPrimitives.ReadUInt16BigEndian(group),
        80 => group[0] - 0x80,
        160 => BinaryPrimitives.ReadUInt16LittleEndian(group) - 0x8000,
        310 => place < 2
            ? BinaryPrimitives.ReadUInt16LittleEndian(group[(2 * place)..]) >> 1
            : (group[1] >> 3) | (group[3] >> 3 << 5),
        311 => BinaryPrimitives.ReadInt32LittleEndian(group) >> (10 * place),
        _ => group[0],
    };
}
