using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Impedance.Excitation;
using BioZ.Instruments.Modules.Outputs;
using BioZ.Lxi.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>One module's place in a run. It outlasts the module dropping out and being resumed.</summary>
internal sealed class ModuleChain
{
    private readonly ChannelChain?[] _byChannel;
    private readonly ChainContext _run;
    private readonly BackgroundWork _background;
    private readonly CancellationToken _ended;
    private volatile int _armings;

    public ModuleChain(ModuleFacts module, RunPlan plan, ChainContext run, BackgroundWork background, CancellationToken ended)
    {
        (Module, _run, _background, _ended) = (module, run, background, ended);
        _byChannel = new ChannelChain?[module.Description.Channels.Count];
        var used = Enumerable.Range(1, _byChannel.Length)
            .Where(channel => !module.Channel(channel).IsImpedance || SiteOf(plan, channel) is not null)
            .ToList();
        foreach (var channel in used)
        {
            _byChannel[channel - 1] =
                new ChannelChain(module, channel, speaksForModule: channel == used[0], run, SetRange, Subtract);
        }

        Channels = [.. _byChannel.OfType<ChannelChain>()];
    }

    public ModuleFacts Module { get; }
    public ChannelChain[] Channels { get; }
    public ActiveModule? Active { get; private set; }

    /// <summary>Null unless it is in the run. It is known before the first packet, which <see cref="Active"/> is not.</summary>
    public ModuleLink? Link { get; private set; }

    /// <summary>Why it is out of the run, or null while it is in.</summary>
    public GapCause? Dropout { get; private set; }

    /// <summary>It has failed, and its stream is still being closed.</summary>
    public bool IsDroppingOut => IsAttached && (Active!.Fault ?? Active.Symptom()) is not null;

    /// <summary>A stream is feeding its channels.</summary>
    public bool IsAttached { get; private set; }

    /// <summary>Held to write to the module. A range that slipped in among new settings would fail their read-back.</summary>
    public SemaphoreSlim Writing { get; } = new(1, 1);

    public void Attach(ModuleOutputs outputs, ModuleLink link, ClockWatch clocks)
    {
        if (link.Facts?.Identity != Module.Identity)
        {
            throw new IOException($"{Module.Id} now has another identity or firmware. Stop, and start a new run.");
        }

        // Its first packet is placed in time by whether it shares the others' grandmaster.
        Link = link;
        clocks.Regroup();
        Active = outputs.Attach(link, Take);
        IsAttached = true;
    }

    /// <summary>Call once its stream has closed.</summary>
    public void Detach()
    {
        Array.ForEach(Channels, channel => channel.Detach());
        Dropout = new GapCause(SessionEventKind.Gap, $"The module dropped out. {Active!.Fault}");
        (Link, IsAttached) = (null, false);
    }

    public void Arm(RunPlan plan, uint fromCounter)
    {
        _armings++;
        foreach (var channel in Channels)
        {
            channel.Arm(SiteOf(plan, channel.Channel), fromCounter, Dropout ?? GapCause.Reconfigured);
        }

        Dropout = null;
    }

    private SitePlan? SiteOf(RunPlan plan, int channel) =>
        plan.Sites.FirstOrDefault(site => site.Module.Id == Module.Id && site.Channel == channel);

    private void Take(in PacketHeader header, ReadOnlySpan<int> codes) => _byChannel[header.Channel - 1]?.Take(header, codes);

    // A refused range is asked for again, and clipping is flagged meanwhile.
    private void SetRange(int channel, double rangeV) =>
        Adjust(active => ModuleSetup.SetRangeAsync(active.Link, channel, rangeV, _ended));

    private void Subtract(int channel, CarrierControl carrier, Tone[] volts) => Adjust(async active =>
    {
        // Subtracted under later settings, which know nothing of it, a carrier would be missing from every value.
        if (_byChannel[channel - 1]!.Carrier != carrier)
        {
            return;
        }

        var (counter, held) = await ModuleSetup.CompensateAsync(active.Link, channel, volts, _ended);
        if (!carrier.Hold(counter, held))
        {
            active.Complain("It subtracts another carrier than it was given. Check its firmware.");
        }
        else if (held.Length == 0)
        {
            var text = "The module refused to compensate this carrier, so it is measured whole. Lower the currents.";
            _run.Tracks.Note(
                new SessionEvent(_run.Clock.NowFrame, SessionEventKind.Settings, text) { Module = Module.Id, Channel = channel });
        }
    });

    /// <summary>Changes, off the samples' thread, something about an input that does not alter the current.</summary>
    private void Adjust(Func<ActiveModule, Task> change)
    {
        var armings = _armings;
        _background.Watch($"adjusting an input of {Module.Id}", Task.Run(async () =>
        {
            await Writing.WaitAsync();
            try
            {
                // What was chosen for earlier tones no longer applies.
                if (armings == _armings && Active is { Fault: null } active)
                {
                    await change(active);
                }
            }
            catch (Exception failure) when (failure is IOException or TimeoutException or OperationCanceledException)
            {
                // A dead link is the supervisor's matter.
            }
            finally
            {
                Writing.Release();
            }
        }));
    }
}
