using System.Numerics;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Backup;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;
using Microsoft.Extensions.Time.Testing;

namespace BioZ.Storage.Tests.Backup;

/// <summary>A data folder of its own, and a made-up session that has one of everything.</summary>
internal sealed class Installation : IAsyncDisposable
{
    public const int Rows = 2400;

    private readonly ScratchFolder _scratch = new();

    public Installation(string? copyOf = null)
    {
        if (copyOf is not null)
        {
            Copy(copyOf, _scratch["data"]);
        }

        Folder = DataFolder.Open(_scratch["data"]);
        Log = new AuditLog(Folder, Time);
    }

    public static Actor Person { get; } = new("olga", Roles.Any);

    public FakeTimeProvider Time { get; } = new(new DateTimeOffset(2026, 3, 1, 12, 0, 0, TimeSpan.Zero));
    public DataFolder Folder { get; }
    public AuditLog Log { get; }
    public SessionStore Store => new(Folder, Log);
    public SessionImporter Importer => new(Folder, Log);

    /// <summary>Beside the data folder.</summary>
    public string this[string name] => _scratch[name];

    public static void Copy(string from, string to)
    {
        foreach (var file in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            var target = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }
    }

    /// <summary>What <see cref="Begin"/> stores in a row: two impedances.</summary>
    public static float[] RowOf(long row) => [500 + (row / 8f), -40, 450, -60 - (row / 16f)];

    public CalibrationRecord Calibrate(string serial)
    {
        var curve = new CalibrationCurve(
            [1], [new(5e3, false, Correction.None, [Complex.One]), new(50e3, false, Correction.None, [Complex.One])]);
        var record = new CalibrationRecord
        {
            ModuleKey = $"BioZ,M1,{serial}",
            SerialNumber = serial,
            Firmware = "1.0",
            Channel = 1,
            Person = Person.Name,
            CreatedUtc = Time.GetUtcNow().UtcDateTime,
            IsVirtual = true,
            ResultJson = CalibrationRecord.ToJson(new(curve, "three resistors", "a fourth", [new(5e3, 100, 101, 100, 0.01)], [])),
        };
        new CalibrationStore(Folder, Log, Time).Add(Person, record);
        return record;
    }

    /// <summary>2.4 s with a gap from 0.6 s to 1.2 s, and clipped from 1.8 s.</summary>
    public SessionWriter Begin(string id, CalibrationRecord calibration)
    {
        var module = calibration.SerialNumber;
        Log.Append(new AuditEvent(Person, "run.start", "Started a run.") { Subject = $"run-{id}" });
        var writer = Store.Create(Person, new SessionHeader
        {
            Id = id,
            RunId = $"run-{id}",
            StartedUtc = Time.GetUtcNow().UtcDateTime,
            Operator = Person.Name,
            Notes = new("S-014", "Thorax", "Made-up values: µ, Ω and <b>."),
            Modules = [new(module, $"BioZ,M1,{module},1.0", "Chest", "thorax", "127.0.0.1:5025", true, "Master", "")],
        });
        TrackTone[] tones = [new(5e3, 1e-4, 0, module), new(50e3, 1e-4, 90, module)];
        var ecg = new Track { Id = 2, Kind = TrackKind.Baseband, Module = module, Channel = 2, Signal = "ecg", Unit = "V" };
        var track = ecg with
        {
            Id = 1,
            Kind = TrackKind.Impedance,
            Channel = 1,
            Signal = "impedance",
            Unit = "Ω",
            Tones = tones,
            CalibrationId = calibration.Id
        };
        var beat = new Block(ecg, 3);
        beat.Append([0, 0.001f, 0], FrameQuality.Virtual);
        writer.Commit([beat], [new(600, SessionEventKind.Gap, "Lost.") { DurationMs = 600 },
            new(1500, SessionEventKind.Mark, "Stands up")], [calibration]);
        foreach (var first in (int[])[0, 1200, 1800])
        {
            var block = new Block(track, 600) { FirstRow = first };
            block.Conditions = new(1, 24.5, -12, [Correction.None, new(2, 3, 4)]);
            block.Append([.. Enumerable.Range(first, 600).SelectMany(row => RowOf(row))],
                first == 1800 ? FrameQuality.Clipped : FrameQuality.Virtual);
            writer.Commit([block], [], []);
        }

        writer.Save(new SessionCapture(100, module, 1, 2e6, 1, FrameQuality.Virtual, Person.Name), [0, 0.5f, 0, -0.5f]);
        return writer;
    }

    public string Record(string id, CalibrationRecord calibration)
    {
        Store.Complete(Person, Begin(id, calibration));
        return id;
    }

    public string Archive(string id)
    {
        var path = _scratch[$"{Guid.NewGuid():N} #1%20ü.bioz"];
        new SessionArchiver(Folder, Log, Time).Write(Person, id, path);
        return path;
    }

    /// <summary>Checks that a session that <see cref="Begin"/> made is all there.</summary>
    public void AssertWhole(string id)
    {
        using var session = Store.Open(Person, id);
        var (record, track) = (Store.Find(Person, id), session.Tracks[0]);
        Assert.Equal((2.4, 600, "S-014", true), (record.DurationS, record.LostFrames, record.SubjectCode, record.IsVirtual));
        Assert.Equal(("Made-up values: µ, Ω and <b>.", "thorax"), (session.Header.Notes.Notes, session.Header.Modules[0].Site));
        var rows = Enumerable.Range(0, Rows).Where(row => row is < 600 or >= 1200);
        Assert.Equal(rows.SelectMany(row => RowOf(row)), session.Blocks(track).SelectMany(block => block.Values.ToArray()));
        Assert.All(session.Blocks(track), block =>
            Assert.Equal((24.5, new(2, 3, 4)), (block.Conditions.TemperatureC, block.Conditions.Corrections[1])));
        Assert.Equal([0, 0.001f, 0], session.Blocks(session.Tracks[1]).SelectMany(block => block.Values.ToArray()));
        Assert.Equal([SessionEventKind.Gap, SessionEventKind.Mark], session.Events().Select(happened => happened.Kind));
        Assert.Equal((track.CalibrationId, "a fourth"),
            (session.Calibrations().Single().Id, session.Calibrations()[0].ReadResult().VerifiedOn));
        Assert.Equal((2e6, -0.5f), (session.Captures().Single().SampleRateHz, session.CaptureVolts(0)[3]));

        // Rows 0 to 599 and 1200 to 1799 are usable, so their mean row is 899.5.
        var resistance = session.Statistics(track, 0, TrackQuantity.Resistance);
        Assert.Equal((1800, 1200, 500 + (1799 / 8.0)), (resistance.StoredRows, resistance.UsableRows, resistance.Max));
        Assert.Equal(500 + (899.5 / 8), resistance.Mean, 1e-9);
    }

    /// <summary>A copy of a file, after some SQL has been run on it.</summary>
    public string Changed(string path, string sql)
    {
        var copy = _scratch[Guid.NewGuid().ToString("N")];
        File.Copy(path, copy);
        using var file = Sqlite.Connect(copy);
        file.Execute(sql);
        return copy;
    }

    public async ValueTask DisposeAsync()
    {
        await Log.DisposeAsync();
        Folder.Dispose();
        _scratch.Dispose();
    }
}
