using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Instruments;
using BioZ.Lxi;
using BioZ.Storage;
using BioZ.Storage.Audit;

namespace BioZ.Acquisition.Tests.Rigs;

/// <summary>Another host on the same network, with a data folder of its own.</summary>
internal sealed class SecondHost : IAsyncDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly DataFolder _folder;
    private readonly AuditLog _audit;

    public SecondHost(IEnumerable<DeviceAddress> modules, TimeProvider? time = null, InstrumentDriver[]? drivers = null)
    {
        _folder = DataFolder.Open(_scratch.Path);
        _audit = new AuditLog(_folder, TimeProvider.System);
        Lab = new Laboratory(_folder, _audit, time ?? TimeProvider.System, drivers ?? []);
        Lab.Modules.Watch(modules);
    }

    public Laboratory Lab { get; private set; }

    public IReadOnlyList<ModuleStatus> Modules => Lab.Modules.List(Rig.Reviewer);

    public async Task<Run> RunAsync(string serialNumber, string tones)
    {
        await Lab.Modules.RefreshAsync();
        return await Lab.Experiment.StartAsync(
            Rig.Operator, new RunRequest([new SiteRequest(serialNumber)], Rig.Tones(tones)) { Uncalibrated = true });
    }

    /// <summary>A new process on the same data folder.</summary>
    public async Task RestartAsync(IEnumerable<DeviceAddress> modules)
    {
        await Lab.DisposeAsync();
        Lab = new Laboratory(_folder, _audit, TimeProvider.System);
        Lab.Modules.Watch(modules);
    }

    public async ValueTask DisposeAsync()
    {
        await Lab.DisposeAsync();
        await _audit.DisposeAsync();
        _folder.Dispose();
        _scratch.Dispose();
    }
}
