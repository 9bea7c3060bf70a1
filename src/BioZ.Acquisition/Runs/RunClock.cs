using System.Collections.Immutable;
using BioZ.Lxi.Modules;

namespace BioZ.Acquisition.Runs;

/// <summary>A run's own count of milliseconds, which every channel's frames are placed on and which never runs backwards.</summary>
/// <param name="alignByFrameNumber">The modules share a grandmaster. Otherwise each is placed by when its first packet came.</param>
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
    public Timeline Join(in PacketHeader header, long earliestFrame)
    {
        lock (_gate)
        {
            var frame = NowFrame - header.FrameCount;
            if (Aligns && _timelines.FirstOrDefault(peer => peer.IsLocked) is { } peer && Math.Abs(header.FrameNumber - peer.Skew - frame) < FirstFrame)
            {
                frame = header.FrameNumber - peer.Skew;
            }

            var timeline = new Timeline(this, header, Math.Max(frame, earliestFrame));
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

    /// <summary>Places one channel's frames by their sequence numbers, so that a clock step moves and loses none of them.</summary>
    internal sealed class Timeline
    {
        // Clocks that step together can land a frame or so apart. A larger difference means that one has yet to step.
        private const long MaxRealignFrames = 50;

        private readonly RunClock _clock;
        private long _frameMinusSequence;

        public Timeline(RunClock clock, in PacketHeader first, long frame)
        {
            (_clock, _frameMinusSequence) = (clock, frame - first.Sequence);
            Note(first, frame);
        }

        /// <summary>The module's frame number less the run's. Channels are aligned when theirs are equal.</summary>
        public long Skew { get; private set; }

        public bool IsLocked { get; private set; }
        public long LeadMs { get; private set; }

        /// <summary>The run frame of the packet's first frame.</summary>
        /// <param name="skippedFrames">How far it was moved forward to line up with the others again.</param>
        public long Place(in PacketHeader header, out long skippedFrames, out bool isAligned)
        {
            var skew = header.FrameNumber - (header.Sequence + _frameMinusSequence);
            var isLocked = (header.Status & PacketStatus.ClockLocked) != 0;
            var peers = _clock.Aligns && isLocked ? _clock._timelines : [];
            skippedFrames = 0;
            foreach (var peer in peers)
            {
                if (peer != this && peer.IsLocked && skew - peer.Skew is > 0 and <= MaxRealignFrames and var behind)
                {
                    skippedFrames = Math.Max(skippedFrames, behind);
                }
            }

            _frameMinusSequence += skippedFrames;
            var frame = header.Sequence + _frameMinusSequence;
            Note(header, frame);
            isAligned = !peers.IsEmpty;
            foreach (var peer in peers)
            {
                isAligned &= !peer.IsLocked || peer.Skew == Skew;
            }

            return frame;
        }

        private void Note(in PacketHeader header, long frame) => (Skew, IsLocked, LeadMs) =
            (header.FrameNumber - frame, (header.Status & PacketStatus.ClockLocked) != 0, frame + header.FrameCount - _clock.ElapsedMs);
    }
}
