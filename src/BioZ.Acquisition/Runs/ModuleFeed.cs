using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Safety;
using BioZ.Lxi.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>One module's place in a run. It outlasts the module dropping out and being resumed.</summary>
internal sealed class ModuleFeed
{
    private readonly ChannelFeed?[] _byChannel;
    private readonly CancellationToken _ended;

    public ModuleFeed(ModuleFacts module, RunPlan plan, FeedContext run, CancellationToken ended)
    {
        (Module, _ended) = (module, ended);
        _byChannel = [.. Enumerable.Range(1, module.Description.Channels.Count).Select(channel =>
            !module.Channel(channel).IsImpedance || SiteOf(plan, channel) is not null ? new ChannelFeed(module, channel, run, SetRange) : null)];
        Channels = [.. _byChannel.OfType<ChannelFeed>()];
    }

    public ModuleFacts Module { get; }
    public ChannelFeed[] Channels { get; }
    public ModuleDrive? Drive { get; private set; }

    /// <summary>Why it is out of the run, or null while it is in.</summary>
    public GapCause? Dropout { get; private set; }

    public void Attach(Excitation excitation, ModuleLink link) => Drive = link.Facts?.Identity == Module.Identity
        ? excitation.Attach(link, Take)
        : throw new IOException($"{Module.Id} now has another identity or firmware. Stop, and start a new run.");

    /// <summary>Call once its stream has closed.</summary>
    public void Detach()
    {
        Array.ForEach(Channels, channel => channel.Detach());
        Dropout = new GapCause(SessionEventKind.Gap, $"The module dropped out. {Drive!.Fault}");
    }

    public void Arm(RunPlan plan, uint fromCounter)
    {
        foreach (var channel in Channels)
        {
            channel.Arm(SiteOf(plan, channel.Channel), fromCounter, Dropout ?? GapCause.Reconfigured);
        }

        Dropout = null;
    }

    private SitePlan? SiteOf(RunPlan plan, int channel) => plan.Sites.FirstOrDefault(site => site.Module.Id == Module.Id && site.Channel == channel);

    private void Take(in PacketHeader header, ReadOnlySpan<int> codes) => _byChannel[header.Channel - 1]?.Take(header, codes);

    private void SetRange(int channel, double rangeV) => Task.Run(async () =>
    {
        try
        {
            await ModuleSetup.SetRangeAsync(Drive!.Link, channel, rangeV, _ended);
        }
        catch (Exception failure) when (failure is IOException or TimeoutException or OperationCanceledException)
        {
            // A dead link is the supervisor's matter, a refused range is asked for again, and clipping is flagged meanwhile.
        }
    });
}
