using System.Numerics;
using BioZ.Acquisition;
using BioZ.Acquisition.Meters;
using BioZ.Acquisition.Recording;
using BioZ.Exchange.Exports;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Web.Sessions;

namespace BioZ.SystemTests.Meters;

/// <summary>A real laboratory on an empty data folder, and the mock meter.</summary>
public abstract class MeterBench : IAsyncDisposable
{
    private protected static readonly Actor Operator = new("operator-1", Roles.Operator);
    private protected static readonly Actor Reviewer = new("reviewer-1", Roles.Reviewer);

    private protected MeterBench()
    {
        var folder = DataFolder.Open(Scratch["data"]);
        Lab = new Laboratory(folder, new AuditLog(folder, TimeProvider.System), TimeProvider.System);
    }

    private protected ScratchFolder Scratch { get; } = new();
    private protected Laboratory Lab { get; }
    private protected MeterOnLan Meter { get; } = new();

    public async ValueTask DisposeAsync()
    {
        await Lab.DisposeAsync();
        await Lab.Audit.DisposeAsync();
        await Meter.DisposeAsync();
        Lab.Folder.Dispose();
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected async Task<RecordingResult> SweepAsync(MeterRequest request) =>
        await (await Lab.Meters.StartAsync(Operator, request)).Completion;

    private protected (Track Track, List<(long Row, FrameQuality Quality, Complex[] Ohms)> Rows) Stored(string id)
    {
        using var session = Lab.Sessions.Open(Reviewer, id);
        var track = Assert.Single(session.Tracks);
        return (track, [.. session.Blocks(track).SelectMany(block => block.Values.ToArray().Chunk(track.Width).Select(
            (values, index) => (block.FirstRow + index, block.Quality[index],
                values.Chunk(2).Select(pair => new Complex(pair[0], pair[1])).ToArray())))]);
    }

    private protected async Task<string> ExportAsync(string id, string name) => await File.ReadAllTextAsync(
        (await ExportTarget.Check(Scratch[name]).WriteAsync(
            Reviewer, new SessionExports(Lab.Sessions, Lab.Audit, Lab.Folder, TimeProvider.System), id, new(), default))[0]);

    private protected async Task<List<AuditEntry>> AuditAsync()
    {
        await Eventually.Holds(() => Lab.Audit.WaitingCount == 0);
        using var database = Lab.Folder.OpenDatabase();
        return [.. database.Set<AuditEntry>().OrderBy(entry => entry.Id)];
    }
}
