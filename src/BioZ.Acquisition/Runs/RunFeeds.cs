using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Safety;

namespace BioZ.Acquisition.Runs;

/// <summary>All of a run's modules together: brings them in, switches them to a plan, and waits for their samples.</summary>
internal sealed class RunFeeds
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(5);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly Excitation _excitation;
    private readonly TimeProvider _time;
    private readonly ClockWatch _clocks;
    private readonly PaceWatch _pace;
    private volatile bool _isSwitching;

    public RunFeeds(RunPlan plan, Excitation excitation, AlarmBoard alarms, BackgroundWork background, TimeProvider time)
    {
        (_excitation, _time) = (excitation, time);
        var hasSeveralModules = plan.Modules.Count > 1;
        var clock = new RunClock(time, plan.IsSynchronised && hasSeveralModules);
        Context = new FeedContext(clock, new RunOutput(clock, alarms), hasSeveralModules, AreAllFlowing)
        {
            PassFrames = plan.PassFrames ?? 0,
            IsLeadTest = plan.IsLeadTest,
        };
        Modules = [.. plan.Modules.Select(module => new ModuleFeed(module, plan, Context, background, excitation.Ended))];
        Channels = [.. Modules.SelectMany(feed => feed.Channels)];
        _clocks = new ClockWatch(Modules, Context, plan.IsSynchronised && hasSeveralModules && !plan.Request.SeparateSamples);
        _pace = new PaceWatch(Modules, Context);
    }

    public FeedContext Context { get; }
    public ModuleFeed[] Modules { get; }
    public ChannelFeed[] Channels { get; }

    /// <summary>Looks whether the modules still share a clock and their samples keep up. Call often, from one thread.</summary>
    public void Watch()
    {
        _clocks.Look();
        _pace.Look();
    }

    /// <summary>Those that are in the run and have tones or ranges to change.</summary>
    public ModuleFeed[] Changing() =>
        Array.FindAll(Modules, feed => feed.Drive?.Fault is null && feed.Module.ImpedanceChannels.Count > 0);

    /// <summary>Those of these modules that are not in the run yet, or have dropped out.</summary>
    public async Task<ModuleFeed[]> JoiningAsync(IReadOnlyCollection<string> ids)
    {
        await WaitAsync(() => !Modules.Any(feed => feed.IsDroppingOut), _excitation.Ended);
        var feeds = Array.FindAll(Modules, feed => !feed.IsAttached && ids.Contains(feed.Module.Id));
        return feeds.Length > 0 ? feeds : throw new IOException("The module's link is still being closed. Try again.");
    }

    /// <exception cref="IOException">A module's samples do not arrive, so it must get no current.</exception>
    public async Task AttachAsync(ModuleFeed[] feeds, IEnumerable<ModuleLink> links)
    {
        foreach (var (feed, link) in feeds.Zip(links))
        {
            feed.Attach(_excitation, link, _clocks);
        }

        await WaitAsync(() => feeds.All(feed => feed.Drive!.Stream.Packets > 0 || IsOut(feed)), _excitation.Ended);
        if (Array.Find(feeds, feed => feed.Drive!.Stream.Packets == 0 || IsOut(feed)) is { } silent)
        {
            var cause = silent.Drive!.Fault ?? "It sends no samples: check that its stream port is reachable.";
            throw new IOException($"{silent.Module.Id} cannot be used. {cause}");
        }
    }

    /// <summary>Transfer values are flagged from here until <see cref="SettleAsync"/> is done.</summary>
    public async Task EnergiseAsync(ModuleFeed[] feeds, RunPlan plan)
    {
        _isSwitching = true;
        await Task.WhenAll(feeds.Select(feed => feed.Writing.WaitAsync()));
        try
        {
            await _excitation.EnergiseAsync(
                [.. feeds.Select(feed => (feed.Drive!, plan.SettingsOf(feed.Module)))],
                (drive, counter) => feeds.Single(feed => feed.Drive == drive).Arm(plan, counter));
        }
        finally
        {
            Array.ForEach(feeds, feed => feed.Writing.Release());
        }
    }

    /// <summary>Gives up quietly: a loose lead never steadies, but it is flagged and alarmed, and no reason to refuse.</summary>
    public async Task SettleAsync(ModuleFeed[] feeds)
    {
        await WaitAsync(() => feeds.All(feed => IsOut(feed) || feed.Channels.All(each => each.IsSteady)), _excitation.Ended);
        _isSwitching = false;
    }

    /// <summary>Waits for the last frames with current, which are still on their way when a run ends.</summary>
    public Task DrainAsync() => WaitAsync(() => Modules.All(HasDrained), CancellationToken.None);

    private static bool IsOut(ModuleFeed feed) => feed.Drive!.Fault is not null;

    private static bool HasDrained(ModuleFeed feed) =>
        feed.Drive?.Link.IsReachable != true || !feed.Channels.Any(channel => channel.IsFlowing);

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
