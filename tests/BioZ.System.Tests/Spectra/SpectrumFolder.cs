using BioZ.Exchange.Spectra;
using BioZ.Storage;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Spectra;

/// <summary>An empty data folder.</summary>
public abstract class SpectrumFolder : IAsyncDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly DataFolder _folder;
    private readonly AuditLog _audit;

    protected SpectrumFolder()
    {
        _folder = DataFolder.Open(_scratch.Path);
        _audit = new AuditLog(_folder, TimeProvider.System);
        Store = new SessionStore(_folder, _audit);
        Library = new SpectrumLibrary(Store, _audit, TimeProvider.System);
    }

    private protected SessionStore Store { get; }
    private protected SpectrumLibrary Library { get; }

    public async ValueTask DisposeAsync()
    {
        await _audit.DisposeAsync();
        _folder.Dispose();
        _scratch.Dispose();
        GC.SuppressFinalize(this);
    }
}
