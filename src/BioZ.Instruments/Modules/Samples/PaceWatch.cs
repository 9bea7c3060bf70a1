namespace BioZ.Instruments.Modules.Samples;

/// <summary>Raises one alarm when a run's samples arrive more slowly than they are measured, and gives gaps that cause.</summary>
internal sealed class PaceWatch(IReadOnlyList<ModuleChain> chains, ChainContext run)
{
    private readonly Dictionary<ModuleChain, StreamPace> _paces = chains.ToDictionary(chain => chain, _ => new StreamPace());
    private readonly HashSet<Bottleneck> _alarmed = [];

    /// <summary>Call often, from one thread.</summary>
    public void Look()
    {
        var nowFrame = run.Clock.NowFrame;
        foreach (var (chain, pace) in _paces)
        {
            var stream = chain.Active?.Stream;
            pace.Observe(nowFrame, LateMs(chain), stream?.Packets ?? 0, () => stream?.BacklogMs ?? 0);
            foreach (var channel in chain.Channels)
            {
                channel.CauseOfLoss = pace.Bottleneck switch
                {
                    Bottleneck.Link => GapCause.SlowLink,
                    Bottleneck.Host => GapCause.SlowHost,
                    _ => null,
                };
            }
        }

        Review(Bottleneck.Link, nowFrame);
        Review(Bottleneck.Host, nowFrame);
    }

    private static double LateMs(ModuleChain chain) => chain.Channels.Select(channel => channel.LateMs).DefaultIfEmpty().Max();

    // Modules behind one slow link fall behind one after another, and that is one fault.
    private void Review(Bottleneck bottleneck, long nowFrame)
    {
        var slow = chains.Where(chain => _paces[chain].Bottleneck == bottleneck).Select(chain => chain.Module.Id).ToList();
        if (slow.Count == 0)
        {
            _alarmed.Remove(bottleneck);
        }
        else if (_alarmed.Add(bottleneck))
        {
            var megabitsPerS = chains.Sum(chain => chain.Active?.Stream.MegabitsPerS ?? 0);
            var (cause, cure) = bottleneck == Bottleneck.Link
                ? ("The network link is too slow", FormattableString.Invariant(
                    $"The run needs {megabitsPerS:0.#} Mbit/s: use a faster link, or fewer modules."))
                : ("This computer is too slow", "Close other programs, or use fewer modules or tones.");
            run.Tracks.Alarm(
                AlarmKind.SlowSamples, slow is [var only] ? only : null, nowFrame,
                $"{cause} for the samples of {ModuleNames.Listed(slow)}. They arrive late, and frames are lost once they are "
                + $"about two seconds behind. The current stays on. {cure}");
        }
    }
}
