using System.Collections.Immutable;
using BioZ.Lxi.Modules;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>A run's own count of milliseconds, on which every channel's frames are placed and never run backwards.</summary>
internal sealed class RunClock(TimeProvider time)
{
    // Leaves room before the first packet for a module whose stream started earlier.
    private const long FirstFrame = 10_000;

    private readonly long _startedAt = time.GetTimestamp();
    private readonly Lock _gate = new();
    private ImmutableArray<Timeline> _timelines = [];
    private volatile ImmutableHashSet<string> _modulesApart = [];
    private double _leadMs = FirstFrame;
    private long _nowFrame;

    /// <summary>The frame that is being measured, however late frames arrive. No channel has delivered it yet.</summary>
    /// <remarks>It runs by the host's clock, and the promptest packets keep it in step with the modules' clocks.</remarks>
    public long NowFrame
    {
        get
        {
            lock (_gate)
            {
                _leadMs = _timelines.IsEmpty ? _leadMs : _timelines.Max(timeline => timeline.LeadMs);
                return _nowFrame = Math.Max(_nowFrame, (long)Math.Round(ElapsedMs + _leadMs));
            }
        }
    }

    /// <summary>The ids of those that follow another grandmaster than the run. Their frame numbers mean nothing to it.</summary>
    public ImmutableHashSet<string> ModulesApart
    {
        get => _modulesApart;
        set => _modulesApart = value;
    }

    /// <summary>
    /// The modules share a grandmaster. Otherwise each is placed by its first arrival. Set before the first packet.
    /// </summary>
    public bool AlignsByFrameNumber { get; set; }

    /// <summary>Every channel's newest packet was lined up with the others by its frame number.</summary>
    public bool AreAllAligned => _timelines.All(static timeline => timeline.IsAligned);

    private double ElapsedMs => time.GetElapsedTime(_startedAt).TotalMilliseconds;

    /// <summary>When a frame begins, by the host's clock. Unlike <see cref="NowFrame"/>, it is not rounded.</summary>
    public DateTime UtcOf(double frame)
    {
        lock (_gate)
        {
            _ = NowFrame;
            return time.GetUtcNow().UtcDateTime.AddMilliseconds(frame - (ElapsedMs + _leadMs));
        }
    }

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

    private bool IsLocked(string module, in PacketHeader header) =>
        (header.Status & PacketStatus.ClockLocked) != 0 && !_modulesApart.Contains(module);

    private long FirstFrameOf(string module, in PacketHeader header)
    {
        // One module's channels are sampled together, whatever its clock does and whenever their packets come.
        if (_timelines.FirstOrDefault(each => each.Module == module) is { } sibling)
        {
            return header.Sequence + sibling.FrameMinusSequence;
        }

        var byArrival = NowFrame - header.FrameCount;

        // After a restart, the frame numbers of a clock that has yet to lock, or is its own master, can be seconds off.
        if (AlignsByFrameNumber && IsLocked(module, header) && _timelines.FirstOrDefault(each => each.IsLocked) is { } peer)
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

        // How fast a module's clock is believed to lose against the host's. While packets are late their delay hides the
        // drift, so only what two ordinary crystals can differ by is allowed then.
        private const double MaxDrift = 1000e-6;
        private const double MaxDriftWhileLate = 100e-6;
        private const double PromptMs = 100;

        private readonly RunClock _clock;
        private double _notedAtMs;

        public Timeline(RunClock clock, string module, in PacketHeader first, long frame)
        {
            _clock = clock;
            Module = module;
            FrameMinusSequence = frame - first.Sequence;
            Note(first, frame, clock.IsLocked(module, first));
        }

        public string Module { get; }
        public long FrameMinusSequence { get; private set; }

        /// <summary>The module's frame number less the run's. Channels are aligned when theirs are equal.</summary>
        public long Skew { get; private set; }

        /// <summary>It is locked to the run's grandmaster.</summary>
        public bool IsLocked { get; private set; }

        public bool IsAligned { get; private set; } = true;

        /// <summary>The run frame less the host's time, by the promptest packets: a packet can be late, but not early.</summary>
        public double LeadMs { get; private set; } = double.NegativeInfinity;

        /// <summary>How much longer than the promptest ones the newest packet took to arrive.</summary>
        public double LateMs { get; private set; }

        /// <summary>The run frame of the packet's first frame.</summary>
        /// <param name="skippedFrames">How far it was moved forward to line up with the others again.</param>
        public long Place(in PacketHeader header, out long skippedFrames, out bool isAligned)
        {
            var skew = header.FrameNumber - (header.Sequence + FrameMinusSequence);
            var isLocked = _clock.IsLocked(Module, header);
            var peers = _clock.AlignsByFrameNumber && isLocked ? _clock._timelines : [];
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
            Note(header, frame, isLocked);
            isAligned = !peers.IsEmpty;
            foreach (var peer in peers)
            {
                isAligned &= !peer.IsLocked || peer.Skew == Skew;
            }

            IsAligned = isAligned;
            return frame;
        }

        private void Note(in PacketHeader header, long frame, bool isLocked)
        {
            (Skew, IsLocked) = (header.FrameNumber - frame, isLocked);
            var nowMs = _clock.ElapsedMs;
            var seenLeadMs = frame + header.FrameCount - nowMs;
            var drift = LeadMs - seenLeadMs < PromptMs ? MaxDrift : MaxDriftWhileLate;
            LeadMs = Math.Max(seenLeadMs, LeadMs - (drift * (nowMs - _notedAtMs)));
            (LateMs, _notedAtMs) = (LeadMs - seenLeadMs, nowMs);
        }
    }
}
