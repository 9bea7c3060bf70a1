namespace BioZ.Emulator.Timing;

/// <summary>A run of frames over which a module's clock keeps one rate. It starts exactly on a frame boundary.</summary>
/// <param name="StartNs">True time at which the first frame starts.</param>
/// <param name="Rate">Clock nanoseconds per true nanosecond.</param>
/// <param name="Steps">How often the clock has stepped since power-up.</param>
/// <param name="OffsetNs">The module's own estimate of its offset from the grandmaster.</param>
internal sealed record ClockSegment(
    long Sequence, long FrameNumber, long StartNs, double Rate, uint Steps, bool IsLocked, int OffsetNs)
{
    public const long FrameNs = 1_000_000;

    public long StartOf(long sequence) => StartNs + (long)Math.Round((sequence - Sequence) * (FrameNs / Rate));

    public long FrameNumberOf(long sequence) => FrameNumber + sequence - Sequence;

    /// <summary>The frame that is being sampled at a true time.</summary>
    public long SequenceAt(long trueNs) => Sequence + (long)Math.Floor((trueNs - StartNs) * Rate / FrameNs);

    public long Read(long trueNs) => (FrameNumber * FrameNs) + (long)Math.Round((trueNs - StartNs) * Rate);

    /// <summary>The same clock, described from the first frame that starts after a true time.</summary>
    public ClockSegment After(long trueNs)
    {
        var sequence = Math.Max(SequenceAt(trueNs) + 1, Sequence);
        return this with { Sequence = sequence, FrameNumber = FrameNumberOf(sequence), StartNs = StartOf(sequence) };
    }

    /// <summary>Sampling pauses for less than a frame, so that frames again start on the clock's whole milliseconds.</summary>
    public ClockSegment SteppedBy(long stepNs)
    {
        var readingNs = (FrameNumber * FrameNs) + stepNs;
        var frameNumber = (readingNs + FrameNs - 1) / FrameNs;
        var pauseNs = (long)Math.Round(((frameNumber * FrameNs) - readingNs) / Rate);
        return this with { FrameNumber = frameNumber, StartNs = StartNs + pauseNs, Steps = Steps + 1 };
    }
}
