using BioZ.Lxi.Network;
using BioZ.Lxi.Ptp;

namespace BioZ.Emulator.Timing;

/// <summary>
/// A module's crystal and the clock counted from it, from one power-up on. Frames are timed by this and nothing else.
/// </summary>
internal sealed class VirtualOscillator : ISteerableClock
{
    public const double MaxErrorPpm = 50;
    private const double MaxStartErrorS = 3;

    private readonly long _poweredUpNs = MachineTime.NowNs;
    private readonly double _crystalRate;
    private readonly Timeline<ClockSegment> _segments;

    public VirtualOscillator(Random random)
    {
        _crystalRate = 1 + (random.Within(MaxErrorPpm) * 1e-6);
        var readingNs = _poweredUpNs + (long)((PtpTime.TaiMinusUtcS + random.Within(MaxStartErrorS)) * 1e9);
        _segments = new(new ClockSegment(1, readingNs / ClockSegment.FrameNs, _poweredUpNs, _crystalRate, 0, false, 0));
    }

    public ClockSegment SegmentOf(long sequence) =>
        _segments.Newest(sequence, static (_, segment, key) => segment.Sequence <= key);

    /// <summary>The frame that is being sampled now. All before it are complete.</summary>
    public long CurrentSequence()
    {
        var nowNs = MachineTime.NowNs;
        return SegmentAt(nowNs).SequenceAt(nowNs);
    }

    public long Read(long machineNs) => SegmentAt(machineNs).Read(machineNs);

    public long ReadCrystal(long machineNs) => (long)Math.Round((machineNs - _poweredUpNs) * _crystalRate);

    public long Steer(double rate, long stepNs) => _segments.Change((segment, nowNs) =>
    {
        var next = segment.After(nowNs) with { Rate = _crystalRate * rate };
        return stepNs == 0 ? next : next.SteppedBy(stepNs);
    }).StartNs;

    public void Report(bool isLocked, long offsetNs) => _segments.Change((segment, nowNs) =>
        segment.After(nowNs) with { IsLocked = isLocked, OffsetNs = int.CreateSaturating(offsetNs) });

    private ClockSegment SegmentAt(long trueNs) => _segments.Newest(trueNs, static (_, segment, key) => segment.StartNs <= key);
}
