using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Storage.Tests.Backup;
using static BioZ.Storage.Tests.Backup.Installation;

namespace BioZ.Storage.Tests.Sessions;

[Quick]
public sealed class UnfinishedSessionsTests : IAsyncDisposable
{
    private readonly Installation _here = new();

    public ValueTask DisposeAsync() => _here.DisposeAsync();

    [Fact]
    public async Task An_import_whose_process_dies_leaves_nothing_while_a_recording_keeps_what_it_has()
    {
        var header = new SessionHeader
        {
            Id = "imported",
            StartedUtc = DateTime.UtcNow,
            Operator = Person.Name,
            Notes = new(),
            ImportedFrom = "rest.csv",
        };
        using var recording = _here.Begin("recorded", _here.Calibrate("H-1"));

        // A copy that is taken in mid-import is the folder as a kill leaves it: the files, and no one holding their locks.
        _here.Store.CreateWhole(Person, header, _ =>
        {
            Assert.Equal(2, _here.Store.List(Person).Count(session => session.State == SessionState.Recording));
            CopyUnlocked(_here.Folder.Root, _here["killed"]);
        });
        await using var killed = new Installation(_here["killed"]);

        var left = Assert.Single(killed.Store.List(Person));
        Assert.Equal(("recorded", SessionState.Interrupted), (left.Id, left.State));
        Assert.Empty(Directory.GetFiles(killed.Folder.Root, "imported*", SearchOption.AllDirectories));
        using var database = killed.Folder.OpenDatabase();
        Assert.Equal("imported", database.Set<AuditEntry>().Single(each => each.Action == "session.discard").Subject);
        Assert.Equal(SessionState.Complete, _here.Store.Find(Person, "imported").State);
    }

    [Fact]
    public async Task An_archive_whose_import_died_can_be_imported_again_and_is_then_kept()
    {
        await using var there = new Installation();
        there.Begin("cut", there.Calibrate("T-1")).Dispose();
        var (archive, files) = (there.Archive("cut"), new SessionFiles(_here.Folder));

        // One import died while it rewrote the archive, and one after it had moved the file into place.
        File.Copy(archive, Path.Combine(Directory.CreateDirectory(_here.Folder.PathOf("scratch", "a")).FullName, "session.bioz"));
        files.MarkUnfinished("cut");
        File.Copy(archive, files.PathOf("cut"));
        _here.Importer.Import(Person, archive, TestContext.Current.CancellationToken);

        // A third died when all was done, but for removing its mark.
        files.MarkUnfinished("cut");

        _here.AssertWhole("cut");
        Assert.Empty(Directory.GetFileSystemEntries(_here.Folder.PathOf("scratch")));
    }

    private static void CopyUnlocked(string from, string to)
    {
        foreach (var path in Directory.GetFiles(from, "*", SearchOption.AllDirectories)
            .Where(path => Path.GetExtension(path) != ".lock" && !path.EndsWith("-shm", StringComparison.Ordinal)))
        {
            var copy = Path.Combine(to, Path.GetRelativePath(from, path));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(path, copy);
        }
    }
}
