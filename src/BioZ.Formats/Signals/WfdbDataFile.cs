using BioZ.Formats.Tables;

namespace BioZ.Formats.Signals;

/// <summary>One WFDB signal file, in which the samples of its channels take turns frame by frame.</summary>
internal sealed class WfdbDataFile
{
    // A multiple of every format's group.
    private const int BlockSamples = 6 * 4096;

    private readonly string _path;
    private readonly WfdbFormat _format;
    private readonly int _frameSamples;

    private WfdbDataFile(WfdbHeader header, int[] numbers)
    {
        Numbers = numbers;
        Channels = [.. numbers.Select(number => header.Channels[number])];
        _path = header.Beside(Channels[0].File);
        _format = WfdbFormat.Of(Channels[0]);
        _frameSamples = Channels.Sum(channel => channel.SamplesPerFrame);
        Frames = _format.SamplesIn(Math.Max(0, new FileInfo(_path).Length - Channels[0].ByteOffset)) / _frameSamples;
    }

    /// <summary>The places of this file's channels in the header.</summary>
    public int[] Numbers { get; }

    public WfdbChannel[] Channels { get; }

    /// <summary>How many whole frames the file really holds.</summary>
    public long Frames { get; }

    public static WfdbDataFile[] Of(WfdbHeader header) =>
    [
        .. Enumerable.Range(0, header.Channels.Length)
            .Where(number => header.Channels[number] is { Format: not 0, File: not "~" })
            .GroupBy(number => header.Channels[number].File, (_, numbers) => new WfdbDataFile(header, [.. numbers])),
    ];

    /// <summary>Fills one target for each channel; what the file does not hold is left as it is.</summary>
    public void ReadInto(Memory<float>[] targets, long frames, List<string> warnings)
    {
        var name = Path.GetFileName(_path);
        var wanted = frames + Channels.Max(channel => channel.SkewFrames);
        var cursors = Channels.Select((channel, index) => new Cursor(channel, _format, targets[index], frames)).ToArray();
        var bytes = new byte[BlockSamples / _format.GroupSamples * _format.GroupBytes];
        var codes = new int[BlockSamples];
        using var stream = InputFile.Open(_path);
        stream.Position = Channels[0].ByteOffset;
        var (turn, taken) = (0, 0);
        for (var left = Math.Min(wanted, Frames) * _frameSamples; left > 0; left -= BlockSamples)
        {
            var block = codes.AsSpan(0, (int)Math.Min(left, BlockSamples));
            bytes.AsSpan(stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)).Clear();
            _format.Decode(bytes, block);
            foreach (var code in block)
            {
                cursors[turn].Put(code);
                if (++taken == Channels[turn].SamplesPerFrame)
                {
                    (turn, taken) = (turn + 1 == cursors.Length ? 0 : turn + 1, 0);
                }
            }
        }

        warnings.AddRange(Frames < frames
            ? [$"{name} ends after {Frames} of {frames} frames; the rest is missing."]
            : cursors.Where(cursor => cursor.FailsChecksum).Select(cursor =>
                $"Signal '{cursor.Name}' in {name} does not match its checksum, so it may be damaged."));
    }

    private sealed class Cursor(WfdbChannel channel, WfdbFormat format, Memory<float> target, long frames)
    {
        private readonly int _missing = format.MissingCode;
        private long _read;
        private int _code = channel.FirstCode;
        private int _sum;

        public string Name => channel.Name;

        public bool FailsChecksum => channel.Checksum != 0 && unchecked((short)_sum) != channel.Checksum;

        public void Put(int stored)
        {
            _code = format.StoresDifferences ? _code + stored : stored;
            _sum += _read < (double)frames * channel.SamplesPerFrame ? _code : 0;
            var index = _read++ - ((long)channel.SkewFrames * channel.SamplesPerFrame);
            if (index >= 0 && index < target.Length && _code != _missing)
            {
                target.Span[(int)index] = (float)((_code - channel.Baseline) / channel.Gain);
            }
        }
    }
}
