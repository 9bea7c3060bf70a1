using System.Collections.Immutable;
using BioZ.Lxi.Modules;

namespace BioZ.Acquisition.Runs;

/// <summary>A run's own count of milliseconds, on which every channel's frames are placed and never run backwards.</summary>
/// <param name="alignByFrameNumber">The modules share a grandmaster. Otherwise each is placed by its first arrival.</param>
internal sealed class RunClock(TimeProvider time, bool alignByFrameNumber)
{
    // Leaves room before the first packet for a module whose stream started earlier.
    private const long FirstFrame = 10_000;

    private readonly long _startedAt = time.GetTimestamp();
    private readonly Lock _gate = new();
    private ImmutableArray<Timeline> _timelines = [];
    private long _leadMs = FirstFrame;

    /// <summary>No channel has delivered this frame yet. It follows the modules' clocks, which drift from the host's.</summary>
    public long NowFrame
    {
        get
        {
            lock (_gate)
            {
                _leadMs = _timelines.IsEmpty ? _leadMs : _timelines.Max(timeline => timeline.LeadMs);
                return ElapsedMs + _leadMs;
            }
        }
    }

    private long ElapsedMs => (long)time.GetElapsedTime(_startedAt).TotalMilliseconds;

    private bool Aligns => alignByFrameNumber;

    /// <summary>Starts a channel's timeline from its first packet, no earlier than <paramref name="earliestFrame"/>.</summary>
    /// <param name="module">The id of the channel's module.</param>
    public Timeline Join(string module, in PacketHeader header, long earliestFrame)
    {
        lock (_gate)
        {
            var timeline = new Timeline(this, module, header, Math.Max(FirstFrameOf(module, header), earliestFrame));
            _timelines = _timelines.Add(timeline);
            return timeline;
        }
    }

    public void Leave(Timeline timeline)
    {
        lock (_gate)
        {
            _ = NowFrame;
            _timelines = _timelines.Remove(timeline);
        }
    }

    private long FirstFrameOf(string module, in PacketHeader header)
    {
        // One module's channels are sampled together, whatever its clock does and whenever their packets come.
        if (_timelines.FirstOrDefault(each => each.Module == module) is { } sibling)
        {
            return header.Sequence + sibling.FrameMinusSequence;
        }

        var byArrival = NowFrame - header.FrameCount;

        // The frame numbers of a clock that has yet to lock, as after a restart, can be seconds off.
        var isLocked = header.Status.HasFlag(PacketStatus.ClockLocked);
        if (Aligns && isLocked && _timelines.FirstOrDefault(each => each.IsLocked) is { } peer)
        {
            var byNumber = header.FrameNumber - peer.Skew;
            return Math.Abs(byNumber - byArrival) < FirstFrame ? byNumber : byArrival;
        }

        return byArrival;
    }

    /// <summary>Places one channel's frames by their sequence numbers, so that a clock step moves and loses none.</summary>
    internal sealed class Timeline
    {
        // Clocks that step together can land a frame or so apart. A larger difference means that one has yet to step.
        private const long MaxRealignFrames = 50;

        private readonly RunClock _clock;

        public Timeline(RunClock clock, string module, in PacketHeader first, long frame)
        {
            _clock = clock;
            Module = module;
            FrameMinusSequence = frame - first.Sequence;
            Note(first, frame);
        }

        public string Module { get; }
        public long FrameMinusSequence { get; private set; }

        /// <summary>The module's frame number less the run's. Channels are aligned when theirs are equal.</summary>
        public long Skew { get; private set; }

        public bool IsLocked { get; private set; }
        public long LeadMs { get; private set; }

        /// <summary>The run frame of the packet's first frame.</summary>
        /// <param name="skippedFrames">How far it was moved forward to line up with the others again.</param>
        public long Place(in PacketHeader header, out long skippedFrames, out bool isAligned)
        {
            var skew = header.FrameNumber - (header.Sequence + FrameMinusSequence);
            var isLocked = (header.Status & PacketStatus.ClockLocked) != 0;
            var peers = _clock.Aligns && isLocked ? _clock._timelines : [];
            skippedFrames = 0;
            foreach (var peer in peers)
            {
                var behind = skew - peer.Skew;
                if (peer != this && peer.IsLocked && behind <= MaxRealignFrames)
                {
                    skippedFrames = Math.Max(skippedFrames, behind);
                }
            }

            FrameMinusSequence += skippedFrames;
            var frame = header.Sequence + FrameMinusSequence;
            Note(header, frame);
            isAligned = !peers.IsEmpty;
            foreach (var peer in peers)
            {
                isAligned &= !peer.IsLocked || peer.Skew == Skew;
            }

            return frame;
        }

        private void Note(in PacketHeader header, long frame)
        {
            Skew = header.FrameNumber - frame;
            IsLocked = (header.Status & PacketStatus.ClockLocked) != 0;
            LeadMs = frame + header.FrameCount - _clock.ElapsedMs;
        }
    }
}
