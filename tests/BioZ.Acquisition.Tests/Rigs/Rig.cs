using System.Numerics;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Runs;
using BioZ.Emulator;
using BioZ.Impedance.Excitation;
using BioZ.Lxi;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using Microsoft.Data.Sqlite;

namespace BioZ.Acquisition.Tests.Rigs;

/// <summary>A real laboratory on an empty data folder, and virtual modules that it reaches through sockets.</summary>
internal sealed class Rig : IAsyncDisposable
{
    public static readonly Actor Operator = new("operator-1", Roles.Operator);
    public static readonly Actor Reviewer = new("reviewer-1", Roles.Reviewer);

    private readonly ScratchFolder _scratch = new();
    private readonly List<ModuleProxy> _proxies = [];

    // The virtual modules share this process's pool. Waiting for it to grow would starve them until their watchdogs trip.
    static Rig() => ThreadPool.SetMinThreads(32, 32);

    private Rig(VirtualRack rack, bool throughProxies)
    {
        Rack = rack;
        Folder = DataFolder.Open(_scratch.Path);
        Lab = new Laboratory(Folder, new AuditLog(Folder, TimeProvider.System), TimeProvider.System);
        _proxies.AddRange(throughProxies ? rack.Modules.Select(module => new ModuleProxy(module.Address)) : []);
        Lab.Modules.Watch(Enumerable.Range(0, rack.Modules.Count).Select(AddressOf));
    }

    public VirtualRack Rack { get; }
    public DataFolder Folder { get; }
    public Laboratory Lab { get; }
    public IReadOnlyList<VirtualModule> Modules => Rack.Modules;
    public IReadOnlyList<ModuleProxy> Proxies => _proxies;

    /// <param name="throughProxies">Puts a <see cref="ModuleProxy"/> before each module, for faults on the wire.</param>
    public static async Task<Rig> StartAsync(int count = 1, bool throughProxies = false, VirtualRackOptions? options = null)
    {
        var rack = await VirtualRack.StartAsync(
            (options ?? new VirtualRackOptions { FreeRunningClocks = true }) with { Count = count });
        var rig = new Rig(rack, throughProxies);
        await rack.WaitForClocksAsync();
        await Eventually.Holds(() => rig.Lab.Modules.List(Operator).Count(module => module.IsReachable) == count);
        return rig;
    }

    public static Tone[] Tones(string text) => [.. text.Split(' ').Select(Tone.Parse)];

    public DeviceAddress AddressOf(int module) => _proxies.Count > 0 ? _proxies[module].Address : Modules[module].Address;

    /// <summary>An uncalibrated run, with one text of tones for each module from the first.</summary>
    public RunRequest Request(params string[] tones) =>
        new([.. tones.Select((text, module) => new SiteRequest(AddressOf(module).ToString()) { Tones = Tones(text) })], [])
        {
            Uncalibrated = true,
            AcceptUnsynchronised = true,
        };

    public Task<Run> RunAsync(params string[] tones) => Lab.Experiment.StartAsync(Operator, Request(tones));

    public Task<SessionRecording> RecordAsync(double? seconds = null) =>
        Lab.Experiment.StartRecordingAsync(
            Operator, new SessionNotes(), seconds is null ? null : TimeSpan.FromSeconds(seconds.Value));

    /// <summary>Waits until the run has delivered so many more frames.</summary>
    public Task PassAsync(int frames)
    {
        var until = Lab.Experiment.Run!.NowFrame + frames;
        return Eventually.Holds(() => Lab.Experiment.Run.Tracks.Any(live => live.EndRow >= until));
    }

    /// <summary>Every stored row, by track.</summary>
    public (ILookup<Track, StoredRow> Rows, IReadOnlyList<SessionEvent> Events) Read(RecordingResult result)
    {
        using var session = Lab.Sessions.Open(Reviewer, result.SessionId);
        var rows = session.Tracks.SelectMany(
            track => session.Blocks(track).SelectMany(RowsOf), (track, row) => (track, Row: row));
        return (rows.ToLookup(each => each.track, each => each.Row), session.Events());
    }

    /// <summary>Oldest first, once everything that was waiting is stored.</summary>
    public async Task<List<AuditEntry>> AuditAsync()
    {
        await Eventually.Holds(() => Lab.Audit.WaitingCount == 0);
        using var database = Folder.OpenDatabase();
        return [.. database.Set<AuditEntry>().OrderBy(entry => entry.Id)];
    }

    /// <summary>Holds the database's write lock until disposed, as a stuck program would.</summary>
    public SqliteConnection LockDatabase()
    {
        var connection = new SqliteConnection($"Data Source={Folder.DatabasePath};Pooling=false");
        connection.Open();
        connection.BeginTransaction();
        return connection;
    }

    public async ValueTask DisposeAsync()
    {
        await Lab.DisposeAsync();
        await Lab.Audit.DisposeAsync();
        _proxies.ForEach(proxy => proxy.Dispose());
        await Rack.DisposeAsync();
        Folder.Dispose();
        _scratch.Dispose();
    }

    private static IEnumerable<StoredRow> RowsOf(Block block) => Enumerable.Range(0, block.RowCount)
        .Select(row => new StoredRow(block.FirstRow + row, block.Quality[row], block.Conditions.RangeV, OhmsOf(block, row)));

    private static Complex[] OhmsOf(Block block, int row) =>
        [.. block.Values.Slice(row * block.Track.Width, block.Track.Width).ToArray().Chunk(2)
            .Select(pair => new Complex(pair[0], pair.ElementAtOrDefault(1)))];

    internal sealed record StoredRow(long Frame, FrameQuality Quality, double RangeV, Complex[] Ohms);
}
