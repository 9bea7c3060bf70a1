using System.Diagnostics;
using BioZ.Lxi.Modules;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>Checks each packet against the module's description, and keeps track of where to resume.</summary>
internal sealed class PacketSequencer(ModuleDescription description)
{
    // Far more than a module keeps, and than its oscillator can gain between two packets.
    private const long MaxLeadFrames = 10_000;

    private readonly long[] _nextSequence = new long[description.Channels.Count];
    private uint? _bootIdentity;
    private long _newestSequence;
    private long _newestSeenAt;

    /// <summary>The first frame that some channel still lacks, or 0 for "from now".</summary>
    public long ResumeFrom => _nextSequence.Where(next => next > 0).DefaultIfEmpty().Min();

    /// <summary>Runs before the samples are read, so that no size is trusted unchecked.</summary>
    /// <exception cref="IOException">The stream cannot go on.</exception>
    public void Check(in PacketHeader header)
    {
        if (header.Channel > _nextSequence.Length)
        {
            throw new MalformedPacketException($"it is for channel {header.Channel} of {_nextSequence.Length}");
        }

        var described = description.Channels[header.Channel - 1].SamplesPerFrame;
        if (header.SamplesPerFrame != described)
        {
            throw new MalformedPacketException(
                $"it has {header.SamplesPerFrame} samples a frame where the description says {described}");
        }

        if ((_bootIdentity ??= header.BootIdentity) != header.BootIdentity)
        {
            throw new IOException("The module restarted.");
        }

        // All modules share the run's time, so one wild number would carry the others' present away with it.
        var leadFrames = header.Sequence - _newestSequence - Stopwatch.GetElapsedTime(_newestSeenAt).TotalMilliseconds;
        if (_newestSequence > 0 && leadFrames > MaxLeadFrames)
        {
            throw new MalformedPacketException($"its sequence number leaps from {_newestSequence} to {header.Sequence}");
        }

        if (header.Sequence > _newestSequence)
        {
            _newestSequence = header.Sequence;
            _newestSeenAt = Stopwatch.GetTimestamp();
        }
    }

    /// <summary>The packet less the frames that a resumed stream repeats for channels that were ahead.</summary>
    public PacketHeader Accept(in PacketHeader header)
    {
        ref var next = ref _nextSequence[header.Channel - 1];
        var repeated = (int)Math.Clamp(next - header.Sequence, 0, header.FrameCount);
        next = Math.Max(next, header.Sequence + header.FrameCount);
        return header with
        {
            Sequence = header.Sequence + repeated,
            FrameNumber = header.FrameNumber + repeated,
            FrameCount = header.FrameCount - repeated,
        };
    }
}
