using System.Buffers.Binary;
using System.Text;

namespace BioZ.Formats.Wav;

/// <summary>
/// Writes 16-bit WAV block by block, or RF64 beyond 4 GB. The length is stated first, so the stream need not seek. The caller
/// keeps the stream.
/// </summary>
public sealed class WavWriter
{
    private const int PlainHeaderBytes = 36;
    private const int LongSizesBytes = 28;

    private readonly Stream _stream;
    private readonly byte[] _bytes = new byte[1 << 14];
    private long _samplesLeft;

    public WavWriter(Stream stream, int sampleRateHz, int channelCount, long frameCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(sampleRateHz);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(channelCount);
        ArgumentOutOfRangeException.ThrowIfNegative(frameCount);
        _stream = stream;
        _samplesLeft = frameCount * channelCount;

        var dataBytes = _samplesLeft * sizeof(short);
        var isLong = PlainHeaderBytes + dataBytes >= uint.MaxValue;
        using var header = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        header.Write(isLong ? "RF64"u8 : "RIFF"u8);
        header.Write(isLong ? uint.MaxValue : (uint)(PlainHeaderBytes + dataBytes));
        header.Write("WAVE"u8);
        if (isLong)
        {
            header.Write("ds64"u8);
            header.Write(LongSizesBytes);
            header.Write(PlainHeaderBytes + 8 + LongSizesBytes + dataBytes);
            header.Write(dataBytes);
            header.Write(frameCount);
            header.Write(0);
        }

        header.Write("fmt "u8);
        header.Write(16);
        header.Write(WavHeader.IntegerFormat);
        header.Write((ushort)channelCount);
        header.Write(sampleRateHz);
        header.Write(sampleRateHz * channelCount * sizeof(short));
        header.Write((ushort)(channelCount * sizeof(short)));
        header.Write((ushort)16);
        header.Write("data"u8);
        header.Write(isLong ? uint.MaxValue : (uint)dataBytes);
    }

    /// <summary>How many samples lay beyond full scale and were limited to it.</summary>
    public long ClippedSamples { get; private set; }

    /// <summary>How many samples were not numbers and became silence.</summary>
    public long MissingSamples { get; private set; }

    /// <summary>Appends samples, full scale being 1.</summary>
    public void Write(ReadOnlySpan<float> interleaved)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(interleaved.Length, _samplesLeft);
        _samplesLeft -= interleaved.Length;
        while (!interleaved.IsEmpty)
        {
            var count = Math.Min(interleaved.Length, _bytes.Length / sizeof(short));
            for (var k = 0; k < count; k++)
            {
                ClippedSamples += Math.Abs(interleaved[k]) > 1 ? 1 : 0;
                MissingSamples += float.IsNaN(interleaved[k]) ? 1 : 0;
                var code = short.CreateSaturating(MathF.Round(interleaved[k] * 32_768));
                BinaryPrimitives.WriteInt16LittleEndian(_bytes.AsSpan(k * sizeof(short)), code);
            }

            _stream.Write(_bytes, 0, count * sizeof(short));
            interleaved = interleaved[count..];
        }
    }

    /// <summary>Flushes the stream, and fails if fewer frames were written than the header states.</summary>
    public void Complete()
    {
        if (_samplesLeft != 0)
        {
            throw new InvalidOperationException($"The WAV file lacks {_samplesLeft} of the samples that its header states.");
        }

        _stream.Flush();
    }
}
