using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Storage.Tests.Sessions;

[Quick]
public sealed class SessionStoreTests : SessionFolder
{
    [Fact]
    public void SearchNeedsEveryWordAndTakesWildcardsLiterally()
    {
        foreach (var notes in (SessionNotes[])[new("S-1", "Thorax", "50% tilt"), new("S-2", "Thorax", "supine"),
            new("S-3", "Calf", "tilt")])
        {
            Store.Complete(Operator, Begin(notes));
            Time.Advance(TimeSpan.FromDays(1));
        }

        string Found(SessionSearch search, int skip = 0, int take = 9) =>
            string.Join(' ', Store.Search(Reviewer, search, skip, take).Sessions.Select(session => session.SubjectCode));
        Assert.Equal("S-3 S-2 S-1", Found(new("OLGA")));
        Assert.Equal("S-1", Found(new(" tilt  thorax")));
        Assert.Equal("S-1", Found(new("%")));
        Assert.Equal("", Found(new("S_1")));
        Assert.Equal("", Found(new(State: SessionState.Interrupted)));
        Assert.Equal("S-2", Found(new(FirstDay: new(2026, 3, 2), LastDay: new(2026, 3, 2))));
        Assert.Equal("S-2", Found(new(), skip: 1, take: 1));
        Assert.Equal(3, Store.Search(Reviewer, new(), 1, 1).Total);
    }

    [Theory]
    [InlineData("missing")]
    [InlineData("empty")]
    [InlineData("noise")]
    [InlineData("cut")]
    public void ALostRecordingBreaksNeitherTheListNorItsNeighbour(string damage)
    {
        var sound = Record(BlockOf(TwoTones, 0, [1, 2, 3, 4]));
        var writer = Begin();
        writer.Commit([BlockOf(TwoTones, 0, new float[40_000])], [], []);
        writer.Dispose();
        var path = Store.FilePath(writer.Header.Id);
        var bytes = File.ReadAllBytes(path);
        File.Delete(path);
        if (damage != "missing")
        {
            File.WriteAllBytes(
                path, damage == "empty" ? [] : damage == "cut" ? bytes[..50_000] : [.. bytes.Select((_, at) => (byte)at)]);
        }

        Assert.Equal(
            [(SessionState.Interrupted, damage == "missing"), (SessionState.Complete, false)],
            Store.List(Reviewer).Select(session => (session.State, session.IsFileMissing)));
        Assert.Contains("backup", Assert.Throws<InvalidDataException>(() => Store.Open(Reviewer, writer.Header.Id)).Message);
        Assert.Contains("backup", Entries()[^1].Summary);
        using var reader = Store.Open(Reviewer, sound);
        Assert.Equal(0.001, reader.DurationS());
    }

    [Fact]
    public void APowerCutThatTearsTheLogAnywhereLeavesWholeCommitsAndTrueLevels()
    {
        const int Rows = 500;
        using var writer = Begin();
        var (path, synced) = (Store.FilePath(writer.Header.Id), new List<long>());
        for (var commit = 0; commit <= 12; commit++)
        {
            synced.Add(new FileInfo(path + "-wal").Length);
            float[] values = [.. Enumerable.Range(4 * commit * Rows, 4 * Rows).Select(at => (float)(at / 4))];
            writer.Commit([BlockOf(TwoTones, commit * Rows, values)], [new(commit, SessionEventKind.Mark, "m")], []);
        }

        var (file, log, random) = (SharedBytes(path), SharedBytes(path + "-wal"), new Random(5));
        using var scratch = new ScratchFolder();
        for (var trial = 0; trial < 25; trial++)
        {
            // What was being written is cut short, and followed by whatever the disk held.
            var (cut, torn) = (random.Next((int)synced[1], log.Length - 20_000), log.ToArray());
            random.NextBytes(torn.AsSpan(cut));
            File.WriteAllBytes(scratch[$"{trial}"], file);
            File.WriteAllBytes(scratch[$"{trial}-wal"], trial % 2 == 0 ? torn : torn[..cut]);
            using var reader = new SessionReader(SessionFile.Open(scratch[$"{trial}"]));

            var commits = synced.Count(length => length <= cut) - 1;
            var found = reader.Statistics(TwoTones, 0, TrackQuantity.Resistance);
            Assert.Equal((commits, commits * Rows, (commits * Rows) - 1), (reader.Events().Count, found.StoredRows, found.Max));
        }
    }

    [Fact]
    public void EveryCommitIsFlushedToTheDisk()
    {
        using var reader = Store.Open(Reviewer, Record());
        using var file = SessionFile.Create(Folder.PathOf("new.bioz"), reader.Header);
        Assert.Equal(("wal", 2L), (file.Scalar("PRAGMA journal_mode"), file.Scalar("PRAGMA synchronous")));
    }

    [Fact]
    public void OnlyAnAdminDeletesWithAReasonAndNeverARecording()
    {
        var id = Record(BlockOf(TwoTones, 0, [1, 2, 3, 4]));
        using (var recording = Begin())
        {
            Assert.Throws<InvalidRequestException>(() => Store.Delete(Admin, recording.Header.Id, "Wrong subject."));
        }

        Assert.Throws<ForbiddenException>(() => Store.Delete(new("both", Roles.Operator | Roles.Reviewer), id, "Mine."));
        Assert.Throws<InvalidRequestException>(() => Store.Delete(Admin, id, " "));
        Store.Open(Reviewer, id).Dispose();

        Store.Delete(Admin, id, "Consent withdrawn.");

        Assert.Throws<NotFoundException>(() => Store.Find(Admin, id));
        Assert.Empty(Directory.GetFiles(Folder.PathOf("sessions"), $"{id}*"));
        Assert.Equal(
            ["session.start", "session.complete", "session.delete"], Entries(new(Subject: id)).Select(entry => entry.Action));
        Assert.EndsWith("Consent withdrawn.", Entries()[^1].Summary);
    }

    // Windows refuses to remove a file that is open. A folder in a file's place is refused everywhere.
    [Fact]
    public void AFileThatOutlivesItsDeletedSessionIsNamed()
    {
        var id = Record(BlockOf(TwoTones, 0, [1, 2, 3, 4]));
        File.Delete(Store.FilePath(id));
        Directory.CreateDirectory(Store.FilePath(id));

        var failure = Assert.Throws<IOException>(() => Store.Delete(Admin, id, "Consent withdrawn."));

        Assert.Contains($"Remove sessions/{id}.bioz", failure.Message);
    }

    [Fact]
    public void AnIdThatIsTakenOrAPathIsRefusedAndNothingIsLost()
    {
        using var before = Store.Open(Reviewer, Record(BlockOf(TwoTones, 0, [1, 2, 3, 4])));

        Assert.Throws<InvalidRequestException>(() => Store.Create(Operator, before.Header));
        Assert.Throws<InvalidRequestException>(() => Store.Create(Operator, before.Header with { Id = "../outside" }));

        using var after = Store.Open(Reviewer, before.Header.Id);
        Assert.Equal(1, after.EndRow(TwoTones));
    }

    [Theory]
    [InlineData(1000, 1)]
    [InlineData(1000, 2)]
    [InlineData(1000, 8)]
    [InlineData(8000, 0)]
    public void TheSpaceThatIsForecastIsWhatTheFileTakes(int rateHz, int tones)
    {
        const int Seconds = 200;
        var track = TwoTones with
        {
            Kind = tones == 0 ? TrackKind.Baseband : TrackKind.Impedance,
            RateHz = rateHz,
            Tones = [.. Enumerable.Repeat(TwoTones.Tones[0], tones)],
        };
        Block[] blocks = [.. Enumerable.Range(0, 2 * Seconds)
            .Select(at => BlockOf(track, at * rateHz / 2, new float[rateHz / 2 * track.Width]))];
        Array.ForEach(blocks, block => block.Conditions = new(1, 25, 0, new Impedance.Calibration.Correction[tones]));

        var bytes = new FileInfo(Store.FilePath(Record(blocks))).Length - new FileInfo(Store.FilePath(Record())).Length;

        Assert.InRange(Seconds * DiskSpace.BytesPerSecond(rateHz, tones) / bytes, 0.9, 1.15);
    }
}
