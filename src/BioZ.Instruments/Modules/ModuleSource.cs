using BioZ.Acquisition.Live;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Impedance;
using BioZ.Instruments.Modules.Outputs;
using BioZ.Instruments.Modules.Samples;
using BioZ.Instruments.Modules.Steps;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules;

/// <summary>A plan that has been checked against the limit for the modules that it touches, and is not in effect yet.</summary>
/// <param name="IsJoining">The modules are being taken into the run, for the first time or after dropping out.</param>
/// <param name="Outputs">What the audit entry must cover.</param>
internal sealed record PlanChange(
    RunPlan Plan, ModuleChain[] Chains, List<ModuleLink> Links, bool IsJoining, IReadOnlyList<PlannedOutput> Outputs);

/// <summary>A run's modules as one source: puts plans into effect, and follows the modules until the run ends.</summary>
internal sealed class ModuleSource : ISource, IRowAccounting
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(20);

    private readonly SourceContext _context;
    private readonly ModuleDirectory _directory;
    private readonly Func<ModuleLink, ModuleStatus> _statusOf;
    private readonly ModuleOutputs _outputs;
    private readonly ModuleChains _chains;
    private readonly PlanChange _start;

    /// <exception cref="SafetyRefusalException">With what else may be flowing, the plan is over the limit.</exception>
    public ModuleSource(
        RunPlan plan, SourceContext context, ModuleDirectory directory, Func<ModuleLink, ModuleStatus> statusOf,
        BackgroundWork background)
    {
        (Plan, _context, _directory, _statusOf) = (plan, context, directory, statusOf);
        _outputs = new ModuleOutputs(context.Gate, background);
        _outputs.Dropped += OnDropped;
        _chains = new ModuleChains(plan, _outputs, context.Tracks, background, context.Time);
        Stepper = plan.Schedule is null ? null : new Stepper(plan, _chains, _outputs, context.Time);
        Scans = [.. Stepped.Select(input => input.Scan).OfType<LiveScan>()];
        _start = Check(plan, _chains.Modules, isJoining: true);
    }

    public RunPlan Plan { get; private set; }
    public Stepper? Stepper { get; }
    public IReadOnlyList<LiveScan> Scans { get; }
    public IReadOnlyList<PlannedOutput> Outputs => _start.Outputs;
    public string Description => Plan.Describe();
    public IEnumerable<ActiveModule> ActiveModules => _chains.Modules.Select(chain => chain.Active).OfType<ActiveModule>();

    /// <summary>Each module as it was last seen, even one that has since been forgotten.</summary>
    public IReadOnlyList<SessionModule> Instruments => [.. _chains.Modules.Zip(_start.Links, (chain, link) =>
    {
        var (facts, status) = (chain.Module, _statusOf(chain.Active?.Link ?? link));
        return new SessionModule(
            facts.Id, facts.Identity.ToString(), status.Name, status.Site, status.Address.ToString(), facts.Description.IsVirtual,
            status.Clock?.State.ToString() ?? "", status.Clock?.Grandmaster ?? "");
    })];

    /// <summary>Why each module that has dropped out did, by its id.</summary>
    public IReadOnlyDictionary<string, string> Dropouts =>
        ActiveModules.Select(active => (active.Facts.Id, active.Fault)).Where(module => module.Fault is not null)
            .ToDictionary(module => module.Id, module => module.Fault!);

    /// <summary>The first module's frame number less the run time; null before its first packet.</summary>
    public long? FrameNumberOffset => _chains.Modules[0].Channels.FirstOrDefault()?.Skew;

    public long MeasuredEnd =>
        (Array.FindAll(_chains.Channels, channel => channel.IsDriven) is [_, ..] driven ? driven : _chains.Channels)
            .Max(channel => channel.PublishedEnd);

    private IEnumerable<SteppedInput> Stepped => Stepper?.Inputs ?? [];

    public Task StartAsync() => ApplyAsync(_start);

    public async Task MeasureAsync(double startMs)
    {
        while (_context.Gate.Ending is null)
        {
            await Task.Delay(LookInterval, _context.Time);
            _chains.Watch();
        }
    }

    /// <summary>Checks new settings for the modules that are in the run. It changes nothing.</summary>
    public PlanChange CheckChange(RunPlan plan) => Check(plan, _chains.Changing(), isJoining: false);

    /// <summary>Checks taking these modules back after they dropped out. It changes nothing.</summary>
    public async Task<PlanChange> CheckResumeAsync(RunPlan plan, IReadOnlyCollection<string> ids) =>
        Check(plan, await _chains.JoiningAsync(ids), isJoining: true);

    /// <summary>Puts a plan into effect, once its audit entry is stored. A failure from here on ends the run.</summary>
    /// <remarks>Only a module that fails on its way back in just drops out again, and the others go on.</remarks>
    public async Task ApplyAsync(PlanChange change)
    {
        var isReturn = change.IsJoining && change.Chains.All(chain => chain.Active is not null);
        try
        {
            await (change.IsJoining ? _chains.AttachAsync(change.Chains, change.Links) : Task.CompletedTask);
            Plan = change.Plan;
            await _chains.EnergiseAsync(change.Chains, change.Plan);
            var sweeps = Stepped.Select(input => input.Sweep).OfType<TrackWriter>();
            _context.Tracks.Show(_chains.Channels.SelectMany(channel => channel.Tracks).Concat(sweeps));
            await (Stepper is { HasStarted: false } ? Stepper.StartAsync() : Task.CompletedTask);
            await _chains.SettleAsync(change.Chains);
        }
        catch (Exception failure) when (isReturn && failure is IOException or TimeoutException)
        {
            Array.ForEach(change.Chains, chain => chain.Active!.Complain(failure.Message));
            throw;
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            _context.Gate.Abandon(EndCause.Fault, failure.Message);
            throw;
        }
    }

    public ChannelChain? FindChannel(string module, int channel) =>
        Array.Find(_chains.Modules, chain => chain.Module.Id == module)?.Channels.FirstOrDefault(each => each.Channel == channel);

    /// <summary>An alarm for each module that is out, so that a session which begins without it says so from the start.</summary>
    public IEnumerable<SessionEvent> DropoutsAt(long frame) => _chains.Modules.SelectMany<ModuleChain, SessionEvent>(chain =>
        chain.Dropout is { } dropout ? [new(frame, SessionEventKind.Alarm, dropout.Text) { Module = chain.Module.Id }] : []);

    public bool HasDelivered(long endFrame) =>
        _chains.Modules.All(chain => chain.Dropout is not null || chain.Channels.All(each => each.ReceivedEnd >= endFrame));

    public bool IsWithinPass(long endFrame) => Stepper?.HasFinished(endFrame) == false;

    public void BeginPassAt(long frame) => Stepper?.Restart(frame);

    public IEnumerable<SessionEvent> OpenGaps(long endFrame, bool hasRunEnded)
    {
        foreach (var chain in _chains.Modules)
        {
            foreach (var channel in chain.Channels.Where(channel => channel.PublishedEnd < endFrame))
            {
                // Frames that came without current are a gap, unless the end of the run explains them.
                var neverCame = channel.ReceivedEnd < endFrame && (!hasRunEnded || channel.IsFlowing);
                if ((chain.Dropout ?? (neverCame ? GapCause.NeverCame : hasRunEnded ? null : GapCause.OutputOff)) is { } cause)
                {
                    yield return channel.GapUntil(endFrame, cause);
                }
            }
        }
    }

    /// <summary>Waits for the last frames that had current, and closes the streams.</summary>
    public async ValueTask DisposeAsync()
    {
        await (Stepper?.Completion ?? Task.CompletedTask);
        await _chains.DrainAsync();
        await _outputs.DisposeAsync();
    }

    private PlanChange Check(RunPlan plan, ModuleChain[] chains, bool isJoining)
    {
        var links = chains.Select(chain => _directory.Find(chain.Module.Id)).ToList();
        var steady = links.Zip(chains, (link, chain) => new PlannedOutput(link, plan.SettingsOf(chain.Module).Tones)).ToList();
        _context.Gate.RequireWithinLimit(steady);
        if (Stepper is { HasStarted: false })
        {
            Stepper.RequireWithinLimit(steady, module => _directory.Find(module.Id));
        }

        links.ForEach(link => _directory.RequireUsable(link));
        return new PlanChange(plan, chains, links, isJoining, [.. links.Zip(chains, (link, chain) => new PlannedOutput(
            link, [.. plan.Sites.Where(site => site.Module.Id == chain.Module.Id).SelectMany(site => site.Flowing)]))]);
    }

    private void OnDropped(ActiveModule dropped)
    {
        var (id, fault) = (dropped.Facts.Id, dropped.Fault);
        Array.Find(_chains.Modules, chain => chain.Active == dropped)?.Detach();
        _context.Tracks.Note(new(_context.Tracks.NowMs, SessionEventKind.Alarm, $"{id} dropped out. {fault}") { Module = id });
        if (Stepped.Any(input => input.Module.Active == dropped))
        {
            _context.Gate.Abandon(dropped.FaultCause, $"{id} dropped out of its sweep or scan. {fault}");
        }
        else if (_chains.Modules.All(chain => chain.Active?.Fault is not null))
        {
            _context.Gate.Abandon(dropped.FaultCause, $"{id} dropped out, and no module is left. {fault}");
        }
    }
}
