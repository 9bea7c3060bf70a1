namespace BioZ.Cardio.Streaming;

/// <summary>An input that keeps its samples until the analysis has used them, so that it may run ahead of other inputs.</summary>
internal sealed class BufferedSignal(double rateHz, double minRateHz, bool removesPacemakerPulses, Action progressed)
    : SignalInput(rateHz, minRateHz, removesPacemakerPulses)
{
    private long _cursor;

    public SampleRuns Runs { get; } = new(rateHz);

    /// <summary>Whether nothing more will come for times up to this one.</summary>
    public bool Covers(double timeS) => IsFinished || NextIndex > (timeS * RateHz) + 2;

    /// <summary>Steps through the runs, as far as the samples go and <paramref name="mayUse"/> allows.</summary>
    /// <param name="mayUse">Says whether other inputs have reached the time at which the next window ends.</param>
    /// <returns>Each hop, with the samples around it.</returns>
    public IEnumerable<(TimeRange Hop, Waveform Window)> Hops(HopPlan plan, Func<double, bool>? mayUse = null)
    {
        while (Runs.RunFrom(_cursor) is var (start, end))
        {
            var from = Math.Max(_cursor, start);
            var to = from + Samples(plan.HopS);
            var windowEnd = Math.Max(to + Samples(plan.AfterS), start + Samples(plan.ShortestS));
            if ((IsInRun && end == NextIndex && end < windowEnd) || mayUse?.Invoke(Math.Min(end, windowEnd) / RateHz) == false)
            {
                yield break;
            }

            _cursor = Math.Min(to, end);
            yield return (new TimeRange(from / RateHz, _cursor / RateHz),
                Runs.Cut(from, from - Samples(plan.BeforeS), windowEnd)!);
            Runs.Release((_cursor - Samples(plan.BeforeS)) / RateHz);
        }
    }

    /// <summary>Whether this hop is the last before a gap or the end.</summary>
    public bool EndsRun(TimeRange hop) => Runs.RunFrom(Samples(hop.StartS)) is var (_, end) && end == Samples(hop.EndS);

    private protected override void Append(ReadOnlySpan<float> samples) => Runs.Append(NextIndex, samples);

    private protected override void Progressed() => progressed();

    private long Samples(double seconds) => (long)Math.Round(seconds * RateHz);
}

/// <param name="BeforeS">How much of the past each hop sees.</param>
/// <param name="AfterS">How much of the future each hop waits for.</param>
/// <param name="ShortestS">How much the first hops of a run wait for.</param>
internal sealed record HopPlan(double HopS, double BeforeS, double AfterS, double ShortestS);
