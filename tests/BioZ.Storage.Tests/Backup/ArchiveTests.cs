using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Storage.Sessions.Annotations;
using static BioZ.Storage.Tests.Backup.Installation;

namespace BioZ.Storage.Tests.Backup;

[Quick]
public sealed class ArchiveTests : IAsyncDisposable
{
    private readonly Installation _here = new(), _there = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public async ValueTask DisposeAsync()
    {
        await _here.DisposeAsync();
        await _there.DisposeAsync();
    }

    [Fact]
    public void ASessionArrivesWholeWithItsAuditEntriesAndNoneOfOurCalibrations()
    {
        var (theirs, ours) = (_there.Calibrate("T-1"), _here.Calibrate("H-1"));
        Assert.Equal(theirs.Id, ours.Id);
        _there.Begin("cut", theirs).Dispose();
        var archive = _there.Archive("cut");
        var bytes = File.ReadAllBytes(archive);
        _here.Record("own", ours);
        RetireAsWrong(_here);

        Assert.Throws<ForbiddenException>(() => _here.Importer.Import(new("rita", Roles.Reviewer), archive, Cancel));
        Assert.Equal("cut", _here.Importer.Import(Person, archive, Cancel));

        _here.AssertWhole("cut");
        var record = _here.Store.Find(Person, "cut");
        Assert.Equal((SessionState.Interrupted, true, false), (record.State, record.IsFromArchive, record.UsedWrongCalibration));
        Assert.True(_here.Store.Find(Person, "own").UsedWrongCalibration);
        using var session = _here.Store.Open(Person, "cut");
        Assert.Equal(-theirs.Id, session.Tracks[0].CalibrationId);
        Assert.Equal(
            ["calibration.store", "run.start", "session.start", "session.interrupted", "session.archive"],
            session.Origins().Single().AuditEntries.Select(entry => entry.Action));
        Assert.Equal(bytes, File.ReadAllBytes(archive));
        Assert.Equal([archive], Directory.GetFiles(Path.GetDirectoryName(archive)!));
        Assert.Contains(
            "already here", Assert.Throws<InvalidRequestException>(() => _here.Importer.Import(Person, archive, Cancel)).Message);
    }

    [Fact]
    public void AWrongCalibrationTravelsAndASessionThatComesHomeFindsItsOwnAgain()
    {
        _there.Record("s", _there.Calibrate("T-1"));
        RetireAsWrong(_there);
        _here.Importer.Import(Person, _there.Archive("s"), Cancel);
        Assert.True(_here.Store.Find(Person, "s").UsedWrongCalibration);
        _there.Store.Delete(Person, "s", "Moved.");

        _there.Importer.Import(Person, _here.Archive("s"), Cancel);

        _there.AssertWhole("s");
        using var session = _there.Store.Open(Person, "s");
        Assert.Equal((1, 2), (session.Tracks[0].CalibrationId, session.Origins().Count));
    }

    [Fact]
    public void WhatIsNotASoundArchiveIsRefusedAndLeavesNothing()
    {
        var archive = _there.Archive(_there.Record("s", _there.Calibrate("T-1")));
        string[] changes =
        [
            "UPDATE Header SET Json = json_set(Json, '$.id', '../s')",
            "UPDATE Header SET Json = json_set(Json, '$.modules[0]', NULL)",
            "UPDATE Header SET Json = json_set(Json, '$.notes', NULL)",
            "UPDATE Header SET Json = json_set(Json, '$.startedUtc', 7)",
            "UPDATE Header SET Json = json_remove(Json, '$.operator')",
            "UPDATE Header SET Json = '{'",
            "UPDATE Header SET Json = 'null'",
            "DELETE FROM Header",
            "DELETE FROM Origins",
            "UPDATE Origins SET Json = json_remove(Json, '$.auditEntries')",
            "UPDATE Origins SET Json = json_set(Json, '$.state', 'recording')",
            "UPDATE Tracks SET Json = json_set(Json, '$.rateHz', 0)",
            "UPDATE Tracks SET Json = json_set(Json, '$.tones[0].frequencyHz', 6000) WHERE Id = 1",
            "DELETE FROM Calibrations",
            "UPDATE Calibrations SET Json = replace(Json, 'points', 'other')",
            "UPDATE Calibrations SET Json = replace(Json, 'rangeGains', 'other')",
            "UPDATE Events SET Json = json_set(Json, '$.timeMs', 'NaN')",
            "UPDATE Blocks SET RowCount = 5000000000",
            "UPDATE Blocks SET FirstRow = 300 WHERE FirstRow = 1200",
            "UPDATE Blocks SET Samples = zeroblob(length(Samples))",
            "UPDATE Captures SET Volts = x''",
            "DROP TABLE Events; CREATE VIEW Events AS SELECT 1 AS Id, 0 AS TimeMs, '{}' AS Json",
            "PRAGMA user_version = 3",
            "PRAGMA user_version = 1",
            "PRAGMA user_version = 0",
            "DELETE FROM Integrity",
            "UPDATE Integrity SET ChecksumVersion = 'two'",
            "INSERT INTO CalibrationIds VALUES (1, 'one')",
            "INSERT INTO Annotations (Json) VALUES ('{}')",
            "UPDATE Tracks SET Json = json_set(Json, '$.axis', 'stamped')",
            "UPDATE Tracks SET Json = json_set(Json, '$.offsetS', -1)",
            "UPDATE Tracks SET Json = json_set(Json, '$.columns', json('[]'))",
            "UPDATE Blocks SET Codec = 7",
        ];
        var whole = File.ReadAllBytes(archive);
        List<string> refusals = [];
        foreach (var bytes in changes.Select(sql => Changed(archive, sql))
            .Concat([[], "time_s,re_ohm\n"u8.ToArray(), whole[..(whole.Length / 2)]]))
        {
            File.WriteAllBytes(_here["bad"], bytes);
            refusals.Add(Assert.Throws<InvalidDataException>(() => _here.Importer.Import(Person, _here["bad"], Cancel)).Message);
            Assert.Equal(bytes, File.ReadAllBytes(_here["bad"]));
        }

        Assert.All(refusals, refusal => Assert.DoesNotMatch(@"System\.|BioZ\.\w|LineNumber|SQLite Error", refusal));
        Assert.All(
            ["'notes' must be an object", "'startedUtc' must be a time", "'operator' is missing", "not valid JSON", "codec 7"],
            cause => Assert.Contains(refusals, refusal => refusal.Contains(cause, StringComparison.Ordinal)));
        Assert.Empty(_here.Store.List(Person));
        Assert.Empty(Directory.GetFileSystemEntries(_here.Folder.PathOf("sessions")));
        Assert.Empty(Directory.GetFileSystemEntries(_here.Folder.PathOf("scratch")));
    }

    [Fact]
    public void AChangeToAnyRecordOfAnArchiveIsFound()
    {
        var id = _there.Record("s", _there.Calibrate("T-1"));
        _there.Store.Annotations.Save(Person, id, AnnotationKind.Settings, "icg", new { DistanceM = 0.3 }, "Set the distance.");
        var archive = _there.Archive(id);
        (string Sql, string Finder)[] changes =
        [
            ("UPDATE Header SET Json = replace(Json, 'Made-up', 'Measured')", "checksum"),
            ("UPDATE Header SET Json = replace(Json, 'S-014', 'S-015')", "checksum"),
            ("UPDATE Events SET Json = replace(Json, 'Stands up', 'Sits down')", "checksum"),
            ("DELETE FROM Events WHERE TimeMs = 600", "checksum"),
            ("UPDATE Tracks SET Json = replace(Json, 'ecg', 'emg')", "checksum"),
            ("UPDATE Calibrations SET Json = replace(Json, 'a fourth', 'a fifth')", "checksum"),
            ("UPDATE Blocks SET TemperatureC = 37", "checksum"),
            ("DELETE FROM Captures", "checksum"),
            ("UPDATE Integrity SET ChecksumVersion = 1", "checksum"),
            ("UPDATE Annotations SET Json = replace(Json, '0.3', '0.4')", "seal"),
            ("DELETE FROM Annotations", "seal"),
            ("UPDATE Origins SET Json = replace(Json, 'Started a run', 'Started two runs')", "seal"),
        ];

        Assert.All(changes, change => Assert.Contains($"do not match its {change.Finder}", Assert.Throws<InvalidDataException>(
            () => _here.Importer.Import(Person, _there.Changed(archive, change.Sql), Cancel)).Message));
        _here.AssertWhole(_here.Importer.Import(Person, archive, Cancel));
    }

    [Fact]
    public void LevelsAreRebuiltSoThatAnArchiveCannotHideASpike()
    {
        var archive = _there.Archive(_there.Record("s", _there.Calibrate("T-1")));
        File.WriteAllBytes(archive, Changed(archive, "UPDATE Levels SET Moments = zeroblob(length(Moments))"));

        _here.AssertWhole(_here.Importer.Import(Person, archive, Cancel));
    }

    [Fact]
    public void ARecordingIsNotArchivedAndNoFileIsOverwritten()
    {
        var (calibration, archiver) =
            (_here.Calibrate("H-1"), new Storage.Backup.SessionArchiver(_here.Folder, _here.Log, _here.Time));
        using var recording = _here.Begin("growing", calibration);
        File.WriteAllText(_here["taken"], "mine");

        Assert.Throws<InvalidRequestException>(() => _here.Archive("growing"));
        Assert.Throws<InvalidRequestException>(
            () => archiver.Write(Person, _here.Record("s", calibration), _here["taken"], Cancel));
        Assert.Equal("mine", File.ReadAllText(_here["taken"]));
    }

    private static void RetireAsWrong(Installation installation)
    {
        using var database = Sqlite.Connect(installation.Folder.DatabasePath);
        database.Execute("UPDATE Calibrations SET Status = 'RetiredAsWrong'");
    }

    private byte[] Changed(string archive, string sql) => File.ReadAllBytes(_there.Changed(archive, sql));
}
