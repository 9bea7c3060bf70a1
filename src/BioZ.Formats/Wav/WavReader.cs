using BioZ.Formats.Tables;
using static System.Buffers.Binary.BinaryPrimitives;

namespace BioZ.Formats.Wav;

/// <summary>Reads a WAV or RF64 file block by block: 8 to 32-bit integers or floats, with plain or extensible headers.</summary>
public sealed class WavReader : IDisposable
{
    public const int MaxChannels = 64;
    internal const int MaxSampleRateHz = 768_000;

    private readonly Stream _stream;
    private readonly WavHeader _header;
    private readonly long _firstByte;
    private readonly byte[] _bytes = new byte[1 << 16];
    private long _framesRead;

    /// <param name="stream">Must be able to seek. It is closed with the reader.</param>
    /// <param name="name">What messages call the file.</param>
    public WavReader(Stream stream, string name)
    {
        _stream = stream;
        (_header, var statedBytes) = WavHeader.Read(stream, name);
        _firstByte = stream.Position;
        var presentBytes = stream.Length - _firstByte;
        FrameCount = Math.Min(statedBytes ?? presentBytes, presentBytes) / _header.BytesPerFrame;
        if (statedBytes > presentBytes)
        {
            var statedS = (double)statedBytes / _header.BytesPerFrame / SampleRateHz;
            Warning = FormattableString.Invariant(
                $"{name} is cut short: it holds {(double)FrameCount / SampleRateHz:0.###} s of the {statedS:0.###} s it states.");
        }
    }

    public int SampleRateHz => _header.SampleRateHz;

    public int ChannelCount => _header.ChannelCount;

    /// <summary>The number of samples in each channel.</summary>
    public long FrameCount { get; }

    /// <summary>A sentence for the user if the file is shorter than its header states. What it holds can still be read.</summary>
    public string? Warning { get; }

    public static WavReader Open(string path)
    {
        var file = InputFile.OpenSeekable(path);
        try
        {
            return new WavReader(file, Path.GetFileName(path));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Fills <paramref name="interleaved"/> with whole frames, full scale being 1, and gives their number: 0 at the end.
    /// Float files may hold larger values, and values that are not numbers.
    /// </summary>
    public int Read(Span<float> interleaved)
    {
        var frames = (int)Math.Min(interleaved.Length / ChannelCount, FrameCount - _framesRead);
        var width = _header.BytesPerSample;
        for (var rest = interleaved[..(frames * ChannelCount)]; !rest.IsEmpty;)
        {
            var count = Math.Min(rest.Length, _bytes.Length / width);
            _stream.ReadExactly(_bytes, 0, count * width);
            for (var k = 0; k < count; k++)
            {
                rest[k] = Decode(_bytes.AsSpan(k * width, width));
            }

            rest = rest[count..];
        }

        _framesRead += frames;
        return frames;
    }

    /// <summary>Makes the next read start at this frame.</summary>
    public void Seek(long frame)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(frame);
        _framesRead = Math.Min(frame, FrameCount);
        _stream.Position = _firstByte + (_framesRead * _header.BytesPerFrame);
    }

    public void Dispose() => _stream.Dispose();

    private float Decode(ReadOnlySpan<byte> sample) => sample.Length switch
    {
        1 => (sample[0] - 128) / 128f,
        2 => ReadInt16LittleEndian(sample) / 32_768f,
        3 => (((sbyte)sample[2] << 16) | ReadUInt16LittleEndian(sample)) / 8_388_608f,
        4 => _header.IsFloat ? ReadSingleLittleEndian(sample) : ReadInt32LittleEndian(sample) / 2_147_483_648f,
        _ => (float)ReadDoubleLittleEndian(sample),
    };
}
