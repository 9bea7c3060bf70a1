using BioZ.Emulator.Analog;
using BioZ.Emulator.Loads;
using BioZ.Emulator.Subjects;
using BioZ.Lxi.Discovery;
using BioZ.Lxi.Mdns;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Network;
using BioZ.Lxi.Ptp;
using BioZ.Lxi.Serving;

namespace BioZ.Emulator;

/// <summary>Virtual modules side by side on one network, and on one body unless they have separate samples.</summary>
public sealed class VirtualRack : IAsyncDisposable
{
    private static readonly TimeSpan SerialScan = TimeSpan.FromMilliseconds(600);

    private readonly List<VirtualModule> _modules = [];
    private readonly Body _body;
    private MdnsResponder? _responder;
    private PtpNetwork? _ptp;

    private VirtualRack(VirtualRackOptions options) => _body = new Body(options.SeparateSamples, options.Belt);

    public IReadOnlyList<VirtualModule> Modules => _modules;

    /// <summary>The module that the others follow, unless there is none yet or the grandmaster is an outside clock.</summary>
    public VirtualModule? Grandmaster => _modules.Find(module => module.Clock.State == ClockState.Master);

    /// <summary>
    /// Starts the modules. They answer at once, but their clocks step while they lock: see <see cref="WaitForClocksAsync"/>.
    /// </summary>
    /// <exception cref="FormatException">There is no such interface.</exception>
    /// <exception cref="IOException">A port is not to be had.</exception>
    public static async Task<VirtualRack> StartAsync(VirtualRackOptions options, CancellationToken cancel = default)
    {
        if (options.Subject?.Fault is { } fault)
        {
            throw new ArgumentException(fault, nameof(options));
        }

        ArgumentOutOfRangeException.ThrowIfZero(options.Models.Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Count, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Count, VirtualRackOptions.MaxCount);
        var addresses = LocalInterface.Named(options.Interface);
        var firstSerial = options.FirstSerial ?? await FindFreeSerialsAsync(options, cancel);
        var rack = new VirtualRack(options);
        try
        {
            await rack.FillAsync(options, addresses, firstSerial);
            return rack;
        }
        catch
        {
            await rack.DisposeAsync();
            throw;
        }
    }

    /// <summary>Completes when every module that takes part in PTP is locked to one and the same grandmaster.</summary>
    public async Task WaitForClocksAsync(CancellationToken cancel = default)
    {
        while (_modules.Select(module => module.Clock).Where(clock => clock.State != ClockState.Free).ToList() is var clocks
            && !clocks.TrueForAll(clock => clock.IsLocked && clock.Grandmaster == clocks[0].Grandmaster))
        {
            await Task.Delay(20, cancel);
        }
    }

    /// <summary>Changes the magnitude of every module's load by a fraction, starting at one true instant: now.</summary>
    /// <returns>That instant, as <see cref="MachineTime"/>.</returns>
    public long PlayEvent(double fraction, TimeSpan duration) => _body.Play(fraction, duration);

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_modules.Select(module => module.DisposeAsync().AsTask()));
        Interlocked.Exchange(ref _ptp, null)?.Dispose();
        if (Interlocked.Exchange(ref _responder, null) is { } responder)
        {
            await responder.DisposeAsync();
        }
    }

    private static async Task<int> FindFreeSerialsAsync(VirtualRackOptions options, CancellationToken cancel)
    {
        var others = options.MdnsPort is { } port
            ? await new DeviceBrowser(options.Interface is { } name ? [name] : [], port).ScanAsync(SerialScan, cancel)
            : [];
        var taken = others.Select(device => device.Identity.SerialNumber).ToHashSet();
        return Enumerable.Range(1, VirtualRackOptions.MaxFirstSerial).First(first =>
            !Enumerable.Range(first, options.Count).Any(serial => taken.Contains(VirtualModule.SerialNumberOf(serial))));
    }

    private static VirtualModel ModelOf(VirtualRackOptions options, int index) =>
        options.Models[Math.Min(index, options.Models.Count - 1)];

    private async Task FillAsync(VirtualRackOptions options, IReadOnlyList<LocalInterface> addresses, int firstSerial)
    {
        _responder = options.MdnsPort is { } port ? new MdnsResponder(addresses[0], port) : null;
        _ptp = options.FreeRunningClocks ? null : new PtpNetwork(addresses[0]);

        // A locally administered EUI-64. Its random part keeps the clocks of two racks apart even if their serial numbers clash.
        var clockIdentities = 0x02_0000_FFFE_000000UL | ((ulong)Random.Shared.Next(1 << 16) << 40);
        foreach (var (index, site) in LayOut(options, firstSerial).Index())
        {
            // An address has one set of standard ports. Modules beyond the interface's addresses take free ports on the first.
            var slot = index < addresses.Count && !addresses[0].IsLoopback
                ? new RackSlot(addresses[index], LxiPorts.Standard, RackSlot.StandardStreamPort)
                : new RackSlot(addresses[0], new LxiPorts(), StreamPort: 0);
            slot = slot with { Responder = _responder, Ptp = _ptp, ClockIdentity = clockIdentities | (uint)site.Serial };
            _modules.Add(await VirtualModule.StartAsync(ModelOf(options, index), site, slot, options.Seed));
        }
    }

    private List<Site> LayOut(VirtualRackOptions options, int firstSerial)
    {
        List<Site> sites = [];
        for (var position = 0; sites.Count < options.Count; position += sites[^1].Model.Sources)
        {
            var signals = SignalsAt(position);
            var model = ModelOf(options, sites.Count) == VirtualModel.Q4
                ? ModuleModels.Q4
                : ModuleModels.M1With(signals?.Site.Sensors ?? []);
            VirtualLoad[] loads = [.. Enumerable.Range(position, model.Sources).Select(LoadAt)];
            sites.Add(new Site(firstSerial + sites.Count, position, model, loads, _body) { Signals = signals });
        }

        foreach (var site in options.SeparateSamples ? [] : sites)
        {
            site.Neighbours = sites.FindAll(other => other != site && Reaches(site, other) && Reaches(other, site));
        }

        return sites;

        static bool Reaches(Site from, Site to) => from.Position + from.Model.Sources - 1 + Body.Reach >= to.Position;

        SubjectSignals? SignalsAt(int position) => options.Subject is { } subject ? new SubjectSignals(subject, position) : null;

        VirtualLoad LoadAt(int position)
        {
            var signals = SignalsAt(position);
            var load = options.Load?.Invoke(position)
                ?? (signals is { Site.IsChest: true } ? VirtualLoad.Chest : VirtualLoad.Tissue(position, options.Seed));
            return load with { Modulation = signals?.Impedance ?? load.Modulation };
        }
    }
}
