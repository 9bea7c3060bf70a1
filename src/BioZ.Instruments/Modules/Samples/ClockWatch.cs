using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>Follows which grandmaster each module of a run has, and raises an alarm when they stop sharing one.</summary>
/// <remarks>Packets cannot show that: a module cut off from PTP becomes its own master, and still says "locked".</remarks>
/// <param name="needsSharedClock">The modules are on one body, and shared a grandmaster when the run began.</param>
internal sealed class ClockWatch(IReadOnlyList<ModuleChain> chains, ChainContext run, bool needsSharedClock)
{
    // Electing the successor of a grandmaster takes about two seconds. Rows are flagged meanwhile, and no one need act.
    private const int GraceFrames = 3000;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, string> _lastLockedTo = [];
    private string? _grandmaster;
    private long? _apartSinceFrame;
    private bool _hasAlarmed;

    /// <summary>Call often, from one thread.</summary>
    public void Look()
    {
        Regroup();
        NoteNewGrandmasters();
        if (needsSharedClock)
        {
            AlarmIfApart();
        }
    }

    /// <summary>Tells the run's clock which modules do not follow the grandmaster that most of them share.</summary>
    public void Regroup()
    {
        lock (_gate)
        {
            var groups = chains.Select(chain => (chain.Module.Id, chain.Link?.Clock)).Where(each => each.Clock is not null)
                .GroupBy(each => each.Clock!.Grandmaster, each => each.Id).ToList();
            var largest = groups.MaxBy(group => (group.Count(), group.Key == _grandmaster));
            _grandmaster = groups.Count == 1 || largest?.Count() > 1 ? largest!.Key : null;
            run.Clock.ModulesApart = [.. groups.Where(group => group.Key != _grandmaster).SelectMany(group => group)];
        }
    }

    private void NoteNewGrandmasters()
    {
        foreach (var chain in chains)
        {
            if (chain.Active?.Link.Clock is not { IsLocked: true } clock)
            {
                continue;
            }

            var before = _lastLockedTo.GetValueOrDefault(chain.Module.Id, clock.Grandmaster);
            _lastLockedTo[chain.Module.Id] = clock.Grandmaster;
            if (before != clock.Grandmaster)
            {
                Note($"The grandmaster changed from {before} to {clock.Grandmaster}.", chain.Module.Id);
            }
        }
    }

    private void AlarmIfApart()
    {
        var apart = chains.Where(chain => chain.Channels.Any(each => each.IsUnaligned)).Select(chain => chain.Module.Id).ToList();
        if (apart.Count == 0)
        {
            if (_hasAlarmed)
            {
                Note("The modules that are measuring share one clock again.", module: null);
            }

            (_apartSinceFrame, _hasAlarmed) = (null, false);
            return;
        }

        var nowFrame = run.Clock.NowFrame;
        _apartSinceFrame ??= nowFrame;
        if (!_hasAlarmed && nowFrame - _apartSinceFrame >= GraceFrames)
        {
            _hasAlarmed = true;
            run.Tracks.Alarm(
                AlarmKind.Clock, apart is [var only] ? only : null, nowFrame,
                $"{ModuleNames.Listed(apart)} lost the run's shared clock, so timing and phase between modules cannot be trusted "
                + "and the rows are flagged unsynchronised. The current stays on. Check that the network passes PTP.");
        }
    }

    private void Note(string text, string? module) =>
        run.Tracks.Note(new SessionEvent(run.Clock.NowFrame, SessionEventKind.Clock, text) { Module = module });
}
