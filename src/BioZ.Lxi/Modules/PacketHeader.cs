using static System.Buffers.Binary.BinaryPrimitives;

namespace BioZ.Lxi.Modules;

/// <summary>What a module says about the frames of one packet.</summary>
[Flags]
public enum PacketStatus : ushort
{
    None = 0,
    OutputOn = 1,
    ClockLocked = 2,
    Clipped = 4,
    Surge = 8,
    LeadOff = 16,
    Settling = 32,
}

/// <summary>The head of a sample packet. Signed 32-bit ADC codes follow, frame after frame.</summary>
public readonly record struct PacketHeader()
{
    public const int MinLength = 56;
    public const int MaxFrames = 100;
    public const int MaxSamplesPerFrame = 10_000;

    public int HeaderLength { get; init; } = MinLength;

    /// <summary>Counted from 1.</summary>
    public int Channel { get; init; } = 1;

    /// <summary>The first frame's time: milliseconds on the grandmaster's timescale.</summary>
    public long FrameNumber { get; init; }

    public int FrameCount { get; init; }
    public PacketStatus Status { get; init; }
    public int SamplesPerFrame { get; init; }
    public float VoltsPerCode { get; init; }
    public uint SettingsCounter { get; init; }
    public float TemperatureC { get; init; }
    public int ClockOffsetNs { get; init; }

    /// <summary>The first frame's count since power-up, from 1. Unlike the frame number it never steps.</summary>
    public long Sequence { get; init; }

    public uint BootIdentity { get; init; }
    public uint ClockSteps { get; init; }

    public int PacketLength => HeaderLength + (FrameCount * SamplesPerFrame * sizeof(int));

    private static ReadOnlySpan<byte> Magic => "BZS1"u8;

    /// <summary>Reads the first <see cref="MinLength"/> bytes of a packet.</summary>
    /// <exception cref="MalformedPacketException">A field is outside what the protocol allows.</exception>
    public static PacketHeader Read(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith(Magic))
        {
            throw new MalformedPacketException($"it starts with {Convert.ToHexString(bytes[..4])}, not BZS1");
        }

        // Leaves room to add frame counts without overflow.
        const long MaxCount = long.MaxValue / 2;
        var header = new PacketHeader
        {
            HeaderLength = (int)InRange("header length", ReadUInt16LittleEndian(bytes[4..]), MinLength, ushort.MaxValue),
            Channel = (int)InRange("channel", ReadUInt16LittleEndian(bytes[6..]), 1, ushort.MaxValue),
            FrameNumber = InRange("frame number", ReadUInt64LittleEndian(bytes[8..]), 0, MaxCount),
            FrameCount = (int)InRange("frame count", ReadUInt16LittleEndian(bytes[16..]), 1, MaxFrames),
            Status = (PacketStatus)ReadUInt16LittleEndian(bytes[18..]),
            SamplesPerFrame = (int)InRange("samples per frame", ReadUInt32LittleEndian(bytes[20..]), 1, MaxSamplesPerFrame),
            VoltsPerCode = ReadSingleLittleEndian(bytes[24..]),
            SettingsCounter = ReadUInt32LittleEndian(bytes[28..]),
            TemperatureC = ReadSingleLittleEndian(bytes[32..]),
            ClockOffsetNs = ReadInt32LittleEndian(bytes[36..]),
            Sequence = InRange("sequence number", ReadUInt64LittleEndian(bytes[40..]), 1, MaxCount),
            BootIdentity = ReadUInt32LittleEndian(bytes[48..]),
            ClockSteps = ReadUInt32LittleEndian(bytes[52..]),
        };
        return float.IsFinite(header.VoltsPerCode) && header.VoltsPerCode > 0 && float.IsFinite(header.TemperatureC)
            ? header
            : throw new MalformedPacketException($"it gives {header.VoltsPerCode} V per code at {header.TemperatureC} °C");
    }

    public void Write(Span<byte> bytes)
    {
        Magic.CopyTo(bytes);
        WriteUInt16LittleEndian(bytes[4..], (ushort)HeaderLength);
        WriteUInt16LittleEndian(bytes[6..], (ushort)Channel);
        WriteInt64LittleEndian(bytes[8..], FrameNumber);
        WriteUInt16LittleEndian(bytes[16..], (ushort)FrameCount);
        WriteUInt16LittleEndian(bytes[18..], (ushort)Status);
        WriteInt32LittleEndian(bytes[20..], SamplesPerFrame);
        WriteSingleLittleEndian(bytes[24..], VoltsPerCode);
        WriteUInt32LittleEndian(bytes[28..], SettingsCounter);
        WriteSingleLittleEndian(bytes[32..], TemperatureC);
        WriteInt32LittleEndian(bytes[36..], ClockOffsetNs);
        WriteInt64LittleEndian(bytes[40..], Sequence);
        WriteUInt32LittleEndian(bytes[48..], BootIdentity);
        WriteUInt32LittleEndian(bytes[52..], ClockSteps);
    }

    private static long InRange(string field, ulong value, long least, long most) => value >= (ulong)least && value <= (ulong)most
        ? (long)value
        : throw new MalformedPacketException($"its {field} is {value}, outside {least} to {most}");
}
