using System.Net;
using BioZ.Emulator.Analog;
using BioZ.Emulator.Control;
using BioZ.Emulator.Streaming;
using BioZ.Emulator.Timing;
using BioZ.Lxi;
using BioZ.Lxi.Identification;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Network;
using BioZ.Lxi.Ptp;
using BioZ.Lxi.Serving;

namespace BioZ.Emulator;

/// <summary>What runs in a module from one power-up until the power goes.</summary>
internal sealed class Firmware : IAsyncDisposable
{
    private readonly RackSlot _slot;
    private readonly OutputStage _stage;
    private readonly TcpServer _samples;
    private readonly LxiDevice _device;
    private readonly OrdinaryClock _ptp;
    private int _isStopped;

    private Firmware(RackSlot slot, PowerUp powerUp, OutputStage stage, TcpServer samples, LxiDevice device, OrdinaryClock ptp) =>
        (_slot, PowerUp, _stage, _samples, _device, _ptp) = (slot, powerUp, stage, samples, device, ptp);

    public RackSlot Slot =>
        _slot with { Ports = _device.Ports, StreamPort = _samples.EndPoint.Port, LastAdvertisement = _device.Advertisement };

    public PowerUp PowerUp { get; }

    public bool IsRunning => Volatile.Read(ref _isStopped) == 0;

    public DeviceAddress Address => _device.Address;

    public ClockReading Clock => _ptp.Reading;

    public static async Task<Firmware> StartAsync(VirtualModule module, Site site, RackSlot slot, Random random)
    {
        var oscillator = new VirtualOscillator(random);
        module.RaiseOutputChanged(site.Settings.Change((_, _) => ModuleSettings.AtPowerUp(site.Model, oscillator)).Output);
        var powerUp = new PowerUp(oscillator, MachineTime.NowNs, random.Next());
        var ptp = new OrdinaryClock(slot.ClockIdentity, oscillator, random.Next());
        var samples = new TcpServer(
            new IPEndPoint(slot.Interface.Address, slot.StreamPort),
            (stream, cancel) => SampleStream.ServeAsync(stream, site, powerUp, module.WhenResponsiveAsync, cancel));
        var stage = new OutputStage(site.Settings, module.RaiseOutputChanged);

        var commands = new ScpiCommandSet(module.Identity);
        ModuleCommands.AddSystem(commands, stage, site.Model with { StreamPort = samples.EndPoint.Port }, () => ptp.Reading);
        ModuleCommands.AddOutput(commands, stage);
        new HostClaim().AddCommands(commands);
        new MeasurementCommands(commands, stage, site.Model).Add();
        SimulationCommands.Add(commands, module, site.Model.Electrodes, () => site.TemperatureC(powerUp, MachineTime.NowNs));
        try
        {
            var device = await LxiDevice.StartAsync(new LxiDeviceOptions(module.Identity, commands, slot.Interface, slot.Ports)
            {
                Responder = slot.Responder,
                LastAdvertisement = slot.LastAdvertisement,
                ExtraKeys = [LxiServices.ModuleKey],
                Ready = module.WhenResponsiveAsync,
                Status = () =>
                [
                    ("Clock", $"{ptp.Reading.State}, grandmaster {ptp.Reading.Grandmaster}"),
                    ("Output", stage.Settings.IsOutputOn ? "On" : "Off"),
                    ("Note", "A software module: no current flows, and its data are simulated."),
                ],
            });
            slot.Ptp?.Join(ptp);
            return new Firmware(slot, powerUp, stage, samples, device, ptp);
        }
        catch
        {
            stage.Dispose();
            await samples.DisposeAsync();
            throw;
        }
    }

    public void DropStreams() => _samples.DropConnections();

    public void StopPtp() => _slot.Ptp?.Leave(_ptp);

    public void FallSilent() => _device.FallSilent();

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _isStopped, 1) == 0)
        {
            _stage.Dispose();
            StopPtp();
            await _samples.DisposeAsync();
            await _device.DisposeAsync();
        }
    }
}
