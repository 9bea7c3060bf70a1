using BioZ.Acquisition.Tests.Rigs;
using BioZ.Acquisition.Vitals;
using BioZ.Storage;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Vitals;

/// <summary>A signal from a formula, in blocks of half a second.</summary>
internal sealed record MadeSignal(string Module, int Channel, string Function, Func<double, double> At, double RateHz = 500)
{
    public const double BeatS = 0.8;

    /// <summary>By the block's time. A missing block is not stored.</summary>
    public Func<double, FrameQuality> Quality { get; init; } = _ => FrameQuality.None;

    public int ClockOffsetNs { get; init; }

    public string Unit { get; init; } = "V";

    public static MadeSignal Ecg(string module) => new(module, 1, "ecg", timeS =>
        Bump((timeS % BeatS) - 0.1, 0.01) + (0.25 * Bump((timeS % BeatS) - 0.36, 0.04)));

    /// <summary>Its peak comes 0.15 s after its foot, and its foot so long after the R wave.</summary>
    public static MadeSignal Pulse(string module, double delayS, string function = "pulse") => new(module, 2, function, timeS =>
        Enumerable.Range(0, 3).Sum(earlier => Rise(((timeS + BeatS - 0.1 - delayS) % BeatS) + (earlier * BeatS))));

    public Track Track(int id) =>
        new()
        {
            Id = id,
            Kind = TrackKind.Baseband,
            Module = Module,
            Channel = Channel,
            Signal = Function,
            Unit = Unit,
            RateHz = RateHz
        };

    public IEnumerable<Block> Blocks(Track track, long fromS, long toS)
    {
        var rows = (int)RateHz / 2;
        for (var row = 2 * fromS * rows; row < 2 * toS * rows; row += rows)
        {
            var noise = new Random(HashOf(row, track.Id));
            var block = new Block(track, rows) { FirstRow = row, Conditions = new(1, 25, ClockOffsetNs, []) };
            block.Append(
                [.. Enumerable.Range(0, rows).Select(index => (float)(At((row + index) / RateHz) + (1e-3 * noise.NextDouble())))],
                Quality(row / RateHz));
            if (block.Quality[0] != FrameQuality.Missing)
            {
                yield return block;
            }
        }

        static int HashOf(long row, int id) => (int)((row * row * 31) + (id * 7919 * row) + id);
    }

    private static double Bump(double timeS, double widthS) => Math.Exp(-0.5 * Math.Pow(timeS / widthS, 2));

    private static double Rise(double timeS) => Math.Pow(timeS / 0.15, 2) * Math.Exp(2 - (2 * timeS / 0.15));
}

/// <summary>A real session of made signals.</summary>
internal sealed class MadeSession : IAsyncDisposable
{
    public const int LengthS = 30;

    private readonly ScratchFolder _scratch = new();
    private readonly DataFolder _folder;
    private readonly AuditLog _audit;

    public MadeSession(MadeSignal[] signals, bool isUnsynchronised = false, bool hasSeparateSamples = false)
    {
        _folder = DataFolder.Open(_scratch.Path);
        _audit = new AuditLog(_folder, TimeProvider.System);
        var store = new SessionStore(_folder, _audit);
        var writer = store.Create(Rig.Operator, new SessionHeader
        {
            Id = SessionHeader.NewId(DateTime.UtcNow),
            StartedUtc = DateTime.UtcNow,
            Operator = Rig.Operator.Name,
            Notes = new SessionNotes(),
            IsUnsynchronised = isUnsynchronised,
            HasSeparateSamples = hasSeparateSamples,
        });
        writer.Commit([.. signals.SelectMany((signal, index) => signal.Blocks(signal.Track(index + 1), 0, LengthS))], [], []);
        store.Complete(Rig.Operator, writer);
        Reader = store.Open(Rig.Reviewer, writer.Header.Id);
    }

    public SessionReader Reader { get; }

    public VitalsSetup Setup => SessionVitals.SetupOf(Reader);

    public VitalsResult Analyse(VitalsSetup? setup = null, double fromS = 0) =>
        SessionVitals.Analyse(Reader, setup ?? Setup, fromS, LengthS, cancel: TestContext.Current.CancellationToken);

    public async ValueTask DisposeAsync()
    {
        Reader.Dispose();
        await _audit.DisposeAsync();
        _folder.Dispose();
        _scratch.Dispose();
    }
}
