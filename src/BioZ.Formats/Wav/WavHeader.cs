using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace BioZ.Formats.Wav;

/// <summary>What the chunks before the samples say, in a RIFF or RF64 file.</summary>
internal sealed record WavHeader(int SampleRateHz, int ChannelCount, int BytesPerSample, bool IsFloat)
{
    public const ushort IntegerFormat = 1;
    private const ushort FloatFormat = 3;
    private const ushort ExtensibleFormat = 0xFFFE;
    private const int MaxChunks = 1000;
    private const string Cure = "Export it as WAV with 16-bit or float samples.";

    public int BytesPerFrame => ChannelCount * BytesPerSample;

    public static bool Opens(ReadOnlySpan<byte> bytes) => bytes.Length >= 4 && Tag(bytes) is "RIFF" or "RF64" or "BW64";

    /// <summary>Leaves the stream at the first sample. The number of bytes is null if the recorder never wrote it.</summary>
    public static (WavHeader Header, long? DataBytes) Read(Stream stream, string name)
    {
        Span<byte> bytes = stackalloc byte[40];
        if (!Fill(stream, bytes[..12]) || !Opens(bytes) || Tag(bytes[8..]) != "WAVE")
        {
            throw new InvalidDataException($"{name} is not a WAV file. {Cure}");
        }

        var riffBytes = ReadUInt32LittleEndian(bytes[4..]);
        WavHeader? header = null;
        long? longDataBytes = null;
        for (var chunk = 0; chunk < MaxChunks && Fill(stream, bytes[..8]); chunk++)
        {
            var (tag, size) = (Tag(bytes), ReadUInt32LittleEndian(bytes[4..]));
            if (tag == "data" && header is not null)
            {
                var neverClosed = size == 0 && riffBytes <= stream.Position;
                return (header, size == uint.MaxValue ? longDataBytes : neverClosed ? null : size);
            }

            var next = stream.Position + size + (size % 2);
            var body = bytes[..(int)Math.Min(size, bytes.Length)];
            if (next > stream.Length || !Fill(stream, body))
            {
                break;
            }

            if (tag == "fmt " && size >= 16)
            {
                header = ParseFormat(body, name);
            }
            else if (tag == "ds64" && size >= 16 && ReadInt64LittleEndian(body[8..]) is > 0 and var stated)
            {
                longDataBytes = stated;
            }

            stream.Position = next;
        }

        throw new InvalidDataException($"{name} has a damaged WAV header or ends before its samples. Export it again.");
    }

    private static WavHeader ParseFormat(ReadOnlySpan<byte> chunk, string name)
    {
        var format = ReadUInt16LittleEndian(chunk);
        if (format == ExtensibleFormat && chunk.Length >= 26)
        {
            format = ReadUInt16LittleEndian(chunk[24..]);
        }

        var (channels, rateHz) = (ReadUInt16LittleEndian(chunk[2..]), ReadUInt32LittleEndian(chunk[4..]));
        var (frameBytes, bits) = (ReadUInt16LittleEndian(chunk[12..]), ReadUInt16LittleEndian(chunk[14..]));
        if (format is not (IntegerFormat or FloatFormat))
        {
            throw new InvalidDataException($"{name} holds compressed sound (WAV format {format}). {Cure}");
        }

        if (channels is 0 or > WavReader.MaxChannels || rateHz is 0 or > WavReader.MaxSampleRateHz)
        {
            throw new InvalidDataException(
                $"{name} states {channels} channels at {rateHz} Hz. Export it with 1 to {WavReader.MaxChannels} channels " +
                $"at up to {WavReader.MaxSampleRateHz} Hz.");
        }

        // Samples narrower than their container fill its high bits, so the container alone sets the scale.
        var width = frameBytes / channels;
        var known = format == FloatFormat ? bits is 32 or 64 && bits == 8 * width : width is >= 1 and <= 4 && bits <= 8 * width;
        return known && frameBytes % channels == 0
            ? new WavHeader((int)rateHz, channels, width, format == FloatFormat)
            : throw new InvalidDataException($"{name} states {bits}-bit samples in frames of {frameBytes} bytes. {Cure}");
    }

    private static string Tag(ReadOnlySpan<byte> bytes) => Encoding.ASCII.GetString(bytes[..4]);

    private static bool Fill(Stream stream, Span<byte> bytes) =>
        stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length;
}
