using System.Numerics;
using BioZ.Impedance.Calibration;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Exports;

/// <summary>
/// Three seconds whose every value follows from a formula: a Cole load that breathes, with a lead off, a gap and a change of
/// tones, beside a second module, a transfer impedance and an ECG.
/// </summary>
internal static class KnownSession
{
    public const string Mark = "=cuff <b>on</b>, \"é\"";
    public const string Note = "<script>alert(1)</script> forearm Ωμέγα Привет 前腕 ساعد 🙂";
    public const double RinfOhms = 200, TauS = 4e-6, Alpha = 0.7;

    public static Track First { get; } = Tones(1, "M-1", 20e-6, 10e3, 50e3, 200e3, 500e3);
    public static Track Second { get; } = Tones(2, "M-1", 60e-6, 20e3, 50e3, 100e3);
    public static Track Neighbour { get; } = Tones(3, "=M2", 100e-6, 25e3);
    public static Track Transfer { get; } = Tones(4, "=M2", 100e-6, 25e3) with { Kind = TrackKind.Transfer, Module = "M-1" };

    public static Track Ecg { get; } =
        new() { Id = 5, Kind = TrackKind.Baseband, Module = "M-1", Channel = 2, Signal = "ecg", Unit = "V", RateHz = 2000 };

    public static Track[] Tracks => [First, Second, Neighbour, Transfer, Ecg];

    public static double R0Ohms(double timeS) => 500 + (50 * Math.Sin(Math.Tau * timeS));

    public static Complex Cole(double r0Ohms, double frequencyHz) =>
        RinfOhms + ((r0Ohms - RinfOhms) / (1 + Complex.Pow(new(0, Math.Tau * frequencyHz * TauS), Alpha)));

    public static IEnumerable<int> Rows(Track track) => track.Id switch
    {
        1 => Enumerable.Range(0, 2000).Where(row => row is < 1250 or >= 1275),
        2 => Enumerable.Range(2100, 900),
        _ => Enumerable.Range(0, (int)(3 * track.RateHz)),
    };

    public static FrameQuality Quality(Track track, int row) =>
        FrameQuality.Virtual | (track.Id == 1 && row is >= 500 and < 510 ? FrameQuality.LeadOff : 0);

    public static float[] Values(Track track, int row) => track.Kind == TrackKind.Baseband
        ? [(float)(1e-3 * Math.Sin(row / 100.0))]
        : [.. track.Tones
            .Select(tone => Quality(track, row).HasFlag(FrameQuality.LeadOff)
                ? new Complex(1e6, -1e6)
                : Cole(R0Ohms(row / 1000.0), tone.FrequencyHz))
            .SelectMany(ohms => new[] { (float)ohms.Real, (float)ohms.Imaginary })];

    /// <summary>Gives the session's id.</summary>
    public static string Store(DataFolder folder, AuditLog audit)
    {
        var header = Header() with
        {
            Notes = new("S-014", "Cuff occlusion", Note),
            RunId = "run-1",
            Modules = [Module("M-1", "Left forearm"), Module("=M2", "")],
        };
        var calibration = Calibration(header.StartedUtc - TimeSpan.FromHours(75));
        new CalibrationStore(folder, audit, TimeProvider.System).Add(Actor.CommandLine, calibration);
        audit.Append(new AuditEvent(Actor.CommandLine, "run.start", "Switched on.")
        {
            Subject = "run-1",
            Details = new { ShareOfLimit = 0.8 },
        });
        audit.Append(new AuditEvent(Actor.CommandLine, "run.start", "Someone else's run.") { Subject = "run-2" });
        SessionEvent[] events =
        [
            new(0, SessionEventKind.Settings, "Four tones.") { Author = "ada" },
            new(750, SessionEventKind.Mark, Mark) { Author = "ada" },
            new(1250, SessionEventKind.Gap, "The frames did not arrive.") { DurationMs = 25, Module = "M-1", Channel = 1 },
            new(2000, SessionEventKind.Pause, "The settings changed.") { DurationMs = 100, Module = "M-1", Channel = 1 },
            new(2500, SessionEventKind.Mark, "release"),
        ];
        var blocks = Tracks.SelectMany(track => Rows(track).Index().GroupBy(each => (each.Item - each.Index, each.Item / 700))
            .Select(run =>
                Block(track with { CalibrationId = track.Id < 3 ? calibration.Id : null }, run.First().Item, run.Count())));
        return Store(folder, audit, header, blocks, events, calibration);
    }

    /// <summary>Long enough that a test can cancel its export with Cole fits on any machine.</summary>
    public static string StoreLong(DataFolder folder, AuditLog audit)
    {
        var block = Block(Second, 0, 10_000);
        return Store(folder, audit, Header(), Enumerable.Range(0, 100).Select(index =>
        {
            block.FirstRow = index * block.RowCount;
            return block;
        }), []);
    }

    public static string Store(
        DataFolder folder, AuditLog audit, SessionHeader header, IEnumerable<Block> blocks, SessionEvent[] events,
        params CalibrationRecord[] calibrations)
    {
        var store = new SessionStore(folder, audit);
        using var writer = store.Create(Actor.CommandLine, header);
        writer.Commit([], events, calibrations);
        foreach (var block in blocks)
        {
            writer.Commit([block], [], []);
        }

        store.Complete(Actor.CommandLine, writer);
        return header.Id;
    }

    public static SessionHeader Header()
    {
        var started = new DateTime(2026, 3, 4, 10, 20, 30, DateTimeKind.Utc);
        return new() { Id = SessionHeader.NewId(started), StartedUtc = started, Operator = "ada", Notes = new() };
    }

    public static Block Block(Track track, int firstRow, int rows)
    {
        var block = new Block(track, rows) { FirstRow = firstRow, Conditions = new(1, 28.5, -40, []) };
        foreach (var row in Enumerable.Range(firstRow, rows))
        {
            block.Append(Values(track, row), Quality(track, row));
        }

        return block;
    }

    public static Track Tones(int id, string module, double? currentA, params double[] frequenciesHz) => new()
    {
        Id = id,
        Kind = TrackKind.Impedance,
        Module = module,
        Signal = "impedance",
        Unit = "Ω",
        Tones = [.. frequenciesHz.Select(hertz => new TrackTone(hertz, currentA, 0, module))],
    };

    public static SessionModule Module(string id, string site) =>
        new(id, $"BioZ,Virtual M1,{id},0.1.0", "", site, "127.0.0.1:5025", true, "Slave", "022fc3fffe000001");

    private static CalibrationRecord Calibration(DateTime madeUtc) => new()
    {
        ModuleKey = "M-1",
        SerialNumber = "M-1",
        Firmware = "0.1.0",
        Channel = 1,
        TemperatureC = 28,
        Person = "ada",
        CreatedUtc = madeUtc,
        ResultJson = CalibrationRecord.ToJson(new CalibrationResult(
            new CalibrationCurve([1], [new(50e3, true, default, [1])]), "three resistors", "330 Ω",
            [new(50e3, 330, 331, 330.033, 0.01)], [])),
    };
}
