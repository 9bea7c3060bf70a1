using System.Numerics;
using BioZ.Emulator.Analog;
using BioZ.Emulator.Loads;
using BioZ.Lxi;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Network;

namespace BioZ.Emulator;

/// <summary>
/// One software module. A host reaches it only through its sockets; the members here are the bench around it, which shows the
/// truth and causes faults.
/// </summary>
public sealed class VirtualModule : IAsyncDisposable
{
    private readonly Site _site;
    private readonly Random _random;
    private volatile Firmware _firmware = null!;
    private volatile TaskCompletionSource? _hang;
    private KeptPorts? _keptPorts;

    private VirtualModule(VirtualModel model, Site site, int seed)
    {
        (_site, _random) = (site, new Random(Tolerances.Mix(seed, site.Serial)));
        var version = typeof(VirtualModule).Assembly.GetName().Version!.ToString(3);
        Identity = new DeviceIdentity("BioZ", $"Virtual {model}", SerialNumberOf(site.Serial), version);
    }

    /// <summary>Raised at each change of the output or its settings, before the command that caused it returns.</summary>
    public event Action<VirtualOutput>? OutputChanged;

    public DeviceIdentity Identity { get; }

    /// <summary>Its SCPI socket, which stays the same across reboots.</summary>
    public DeviceAddress Address => _firmware.Address;

    public VirtualOutput Output => _site.Settings.Current.Output;

    /// <summary>What it would answer to <c>SYSTem:CLOCk?</c>.</summary>
    public ClockReading Clock => _firmware.Clock;

    public bool IsPowered => _firmware.IsRunning;

    public double TemperatureC => _site.TemperatureC(_firmware.PowerUp, MachineTime.NowNs);

    /// <summary>What the electrodes are on. With several sites it reads the first and sets all.</summary>
    public VirtualLoad Load
    {
        get => _site.Surroundings.Current.Loads[0];
        set => Disturb(now => now with { Loads = [.. now.Loads.Select(_ => value)] });
    }

    /// <summary>A standard that is plugged in where the electrodes were, or null.</summary>
    public VirtualLoad? Standard
    {
        get => _site.Surroundings.Current.Standard;
        set => Disturb(now => now with { Standard = value });
    }

    public bool IsLeadOff
    {
        get => _site.Surroundings.Current.IsLeadOff;
        set => Disturb(now => now with { IsLeadOff = value });
    }

    /// <summary>The one lead that does not conduct, counted from 1, or null.</summary>
    public int? BrokenLead
    {
        get => _site.Surroundings.Current.BrokenLead;
        set => Disturb(now => value < 1 || value > _site.Model.Electrodes
            ? throw new ArgumentOutOfRangeException(nameof(value))
            : now with { BrokenLead = value });
    }

    /// <summary>
    /// While false it accepts connections but acts on nothing and sends nothing. Its watchdog and clock still run.
    /// </summary>
    public bool IsResponsive
    {
        get => _hang is null;
        set
        {
            if (value)
            {
                Interlocked.Exchange(ref _hang, null)?.SetResult();
            }
            else
            {
                Interlocked.CompareExchange(ref _hang, new(TaskCreationOptions.RunContinuationsAsynchronously), null);
            }
        }
    }

    internal Firmware Firmware => _firmware;

    /// <summary>What a channel and its source are on now (electrodes, standard, fixture or ring), without modulation.</summary>
    public Complex TrueImpedanceOhms(double frequencyHz, int channel = 1) =>
        _site.At(long.MaxValue).Sensed(channel - 1, channel - 1, frequencyHz).SteadyOhms;

    /// <summary>What <see cref="TrueImpedanceOhms"/> would be with the matrix set to other electrodes.</summary>
    public Complex TrueTransferOhms(double frequencyHz, ElectrodePair drive, ElectrodePair sense)
    {
        var now = _site.At(long.MaxValue);
        var rerouted = now.Settings with { Sources = [new(drive)], Inputs = [new(now.Settings.Inputs[0].RangeV, sense)] };
        return (now with { Settings = rerouted }).Sensed(0, 0, frequencyHz).SteadyOhms;
    }

    /// <summary>How far its clock really is ahead of another module's, whatever either believes.</summary>
    public long TrueClockLeadNs(VirtualModule other)
    {
        var nowNs = MachineTime.NowNs;
        return _firmware.PowerUp.Clock.Read(nowNs) - other._firmware.PowerUp.Clock.Read(nowNs);
    }

    /// <summary>
    /// A defibrillator shock: the input saturates, the protection fires for 100 ms, and all is settled after 300 ms.
    /// </summary>
    public void Surge() => _site.Surroundings.Change((now, nowNs) => now with { SurgeNs = nowNs });

    /// <summary>Holds the module at a temperature; null lets it follow its warm-up again.</summary>
    public void HoldTemperature(double? celsius) =>
        _site.Surroundings.Change((now, _) => now with { HeldTemperatureC = celsius });

    /// <summary>Closes its sample connections, wherever in a packet they are.</summary>
    public void DropStreams() => _firmware.DropStreams();

    /// <summary>Takes it out of PTP until the next reboot, while it goes on measuring by its own clock.</summary>
    public void StopPtp() => _firmware.StopPtp();

    /// <summary>Cuts the power: the output goes off and every socket closes, with no goodbye.</summary>
    public async Task PowerOffAsync()
    {
        _firmware.FallSilent();
        await _firmware.DisposeAsync();
        _keptPorts ??= new KeptPorts(_firmware.Slot);
    }

    /// <summary>
    /// Powers it up again, after cutting the power if it is on: default settings, a new boot identity, a wrong clock.
    /// </summary>
    public async Task RebootAsync()
    {
        await PowerOffAsync();
        IsResponsive = true;
        ReleasePorts();
        _firmware = await Firmware.StartAsync(this, _site, _firmware.Slot, _random);
    }

    /// <summary>Shuts it down in good order, with a goodbye on the network. The rack does this for all its modules.</summary>
    public ValueTask DisposeAsync()
    {
        ReleasePorts();
        return _firmware.DisposeAsync();
    }

    internal static async Task<VirtualModule> StartAsync(VirtualModel model, Site site, RackSlot slot, int seed)
    {
        var module = new VirtualModule(model, site, seed);
        module._firmware = await Firmware.StartAsync(module, site, slot, module._random);
        return module;
    }

    internal static string SerialNumberOf(int serial) => FormattableString.Invariant($"V{serial:D4}");

    internal Task WhenResponsiveAsync(CancellationToken cancel) => _hang?.Task.WaitAsync(cancel) ?? Task.CompletedTask;

    internal void RaiseOutputChanged(VirtualOutput output) => OutputChanged?.Invoke(output);

    private void ReleasePorts() => Interlocked.Exchange(ref _keptPorts, null)?.Dispose();

    private void Disturb(Func<Surroundings, Surroundings> change) =>
        _site.Surroundings.Change((now, nowNs) => change(now) with { DisturbedNs = nowNs });
}
