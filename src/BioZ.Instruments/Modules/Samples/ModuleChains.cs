using BioZ.Acquisition.Runs;
using BioZ.Instruments.Modules.Outputs;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>All of a run's modules together: brings them in, switches them to a plan, and waits for their samples.</summary>
internal sealed class ModuleChains
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(5);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly ModuleOutputs _outputs;
    private readonly TimeProvider _time;
    private readonly ClockWatch _clocks;
    private readonly PaceWatch _pace;
    private volatile bool _isSwitching;

    public ModuleChains(RunPlan plan, ModuleOutputs outputs, TrackSink tracks, BackgroundWork background, TimeProvider time)
    {
        (_outputs, _time) = (outputs, time);
        var hasSeveralModules = plan.Modules.Count > 1;
        tracks.Clock.AlignsByFrameNumber = plan.IsSynchronised && hasSeveralModules;
        Context = new ChainContext(tracks, hasSeveralModules, AreAllFlowing)
        {
            PassFrames = plan.PassFrames ?? 0,
            IsLeadTest = plan.IsLeadTest,
        };
        Modules = [.. plan.Modules.Select(module => new ModuleChain(module, plan, Context, background, outputs.Ended))];
        Channels = [.. Modules.SelectMany(chain => chain.Channels)];
        _clocks = new ClockWatch(Modules, Context, plan.IsSynchronised && hasSeveralModules && !plan.Request.SeparateSamples);
        _pace = new PaceWatch(Modules, Context);
    }

    public ChainContext Context { get; }
    public ModuleChain[] Modules { get; }
    public ChannelChain[] Channels { get; }

    /// <summary>Looks whether the modules still share a clock and their samples keep up. Call often, from one thread.</summary>
    public void Watch()
    {
        _clocks.Look();
        _pace.Look();
    }

    /// <summary>Those that are in the run and have tones or ranges to change.</summary>
    public ModuleChain[] Changing() =>
        Array.FindAll(Modules, chain => chain.Active?.Fault is null && chain.Module.ImpedanceChannels.Count > 0);

    /// <summary>Those of these modules that are not in the run yet, or have dropped out.</summary>
    public async Task<ModuleChain[]> JoiningAsync(IReadOnlyCollection<string> ids)
    {
        await WaitAsync(() => !Modules.Any(chain => chain.IsDroppingOut), _outputs.Ended);
        var chains = Array.FindAll(Modules, chain => !chain.IsAttached && ids.Contains(chain.Module.Id));
        return chains.Length > 0 ? chains : throw new IOException("The module's link is still being closed. Try again.");
    }

    /// <exception cref="IOException">A module's samples do not arrive, so it must get no current.</exception>
    public async Task AttachAsync(ModuleChain[] chains, IEnumerable<ModuleLink> links)
    {
        foreach (var (chain, link) in chains.Zip(links))
        {
            chain.Attach(_outputs, link, _clocks);
        }

        await WaitAsync(() => chains.All(chain => chain.Active!.Stream.Packets > 0 || IsOut(chain)), _outputs.Ended);
        if (Array.Find(chains, chain => chain.Active!.Stream.Packets == 0 || IsOut(chain)) is { } silent)
        {
            var cause = silent.Active!.Fault ?? "It sends no samples: check that its stream port is reachable.";
            throw new IOException($"{silent.Module.Id} cannot be used. {cause}");
        }
    }

    /// <summary>Transfer values are flagged from here until <see cref="SettleAsync"/> is done.</summary>
    public async Task EnergiseAsync(ModuleChain[] chains, RunPlan plan)
    {
        _isSwitching = true;
        await Task.WhenAll(chains.Select(chain => chain.Writing.WaitAsync()));
        try
        {
            await _outputs.EnergiseAsync(
                [.. chains.Select(chain => (chain.Active!, plan.SettingsOf(chain.Module)))],
                (active, counter) => chains.Single(chain => chain.Active == active).Arm(plan, counter));
        }
        finally
        {
            Array.ForEach(chains, chain => chain.Writing.Release());
        }
    }

    /// <summary>Gives up quietly: a loose lead never steadies, but it is flagged and alarmed, and no reason to refuse.</summary>
    public async Task SettleAsync(ModuleChain[] chains)
    {
        await WaitAsync(() => chains.All(chain => IsOut(chain) || chain.Channels.All(each => each.IsSteady)), _outputs.Ended);
        _isSwitching = false;
    }

    /// <summary>Waits for the last frames with current, which are still on their way when a run ends.</summary>
    public Task DrainAsync() => WaitAsync(() => Modules.All(HasDrained), CancellationToken.None);

    private static bool IsOut(ModuleChain chain) => chain.Active!.Fault is not null;

    private static bool HasDrained(ModuleChain chain) =>
        chain.Active?.Link.IsReachable != true || !chain.Channels.Any(channel => channel.IsFlowing);

    // A listener's packet can come before the one in which its neighbour says that it is off, so all of a switching counts.
    private bool AreAllFlowing() =>
        !_isSwitching && Array.TrueForAll(Channels, each => each is { IsFlowing: true, IsLeadOff: false } or { IsDriven: false });

    private async Task WaitAsync(Func<bool> isDone, CancellationToken cancel)
    {
        var started = _time.GetTimestamp();
        while (!isDone() && _time.GetElapsedTime(started) < Patience)
        {
            await Task.Delay(LookInterval, _time, cancel);
        }
    }
}
