using System.Net;
using BioZ.Emulator.Analog;
using BioZ.Emulator.Control;
using BioZ.Emulator.Streaming;
using BioZ.Emulator.Timing;
using BioZ.Lxi;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Network;
using BioZ.Lxi.Ptp;
using BioZ.Lxi.Serving;

namespace BioZ.Emulator;

/// <summary>What runs in a module from one power-up until the power goes.</summary>
internal sealed class Firmware : IAsyncDisposable
{
    private readonly OutputStage _stage;
    private readonly TcpServer _samples;
    private readonly TcpServer _device;
    private readonly string _identity;

    public Firmware(VirtualModule module, Site site, RackSlot slot, Random random)
    {
        var clock = new VirtualOscillator(random);
        module.RaiseOutputChanged(site.Settings.Change((_, _) => ModuleSettings.AtPowerUp(site.Model, clock)).Output);
        PowerUp = new PowerUp(clock, MachineTime.NowNs, random.Next());
        _stage = new OutputStage(site.Settings, module.RaiseOutputChanged);
        _identity = $"{site.Serial:x16}";
        _samples = new TcpServer(
            new IPEndPoint(slot.Interface.Address, slot.StreamPort),
            (stream, cancel) => SampleStream.ServeAsync(stream, site, PowerUp, module.WhenResponsiveAsync, cancel));

        var commands = new ScpiCommandSet(module.Identity);
        ModuleCommands.AddSystem(commands, _stage, () => site.Model with { StreamPort = _samples.EndPoint.Port }, () => Clock);
        ModuleCommands.AddOutput(commands, _stage);
        ModuleCommands.AddMeasurement(commands, _stage, site.Model);
        SimulationCommands.Add(commands, module);
        _device = new TcpServer(
            new IPEndPoint(slot.Interface.Address, slot.ScpiPort),
            (stream, cancel) => RawScpiService.ServeAsync(stream, commands, module.WhenResponsiveAsync, cancel));
        Slot = slot with { ScpiPort = _device.EndPoint.Port, StreamPort = _samples.EndPoint.Port };
    }

    public RackSlot Slot { get; }

    public PowerUp PowerUp { get; }

    public bool IsRunning { get; private set; } = true;

    public DeviceAddress Address => DeviceAddress.From(_device.EndPoint);

    public ClockReading Clock => new(ClockState.Free, _identity, 0, PtpTime.TaiMinusUtcS);

    public void DropStreams() => _samples.DropConnections();

    public void StopPtp() => PowerUp.Clock.Report(isLocked: false, 0);

    public async ValueTask DisposeAsync()
    {
        if (IsRunning)
        {
            IsRunning = false;
            _stage.Dispose();
            await _samples.DisposeAsync();
            await _device.DisposeAsync();
        }
    }
}
