using System.Data.Common;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Storage.Sessions.Annotations;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using static BioZ.Storage.Tests.Backup.Installation;

namespace BioZ.Storage.Tests.Backup;

/// <summary>
/// The first released program made <c>Fixtures/released</c>: 50 ms from a virtual module, and an imported spectrum.
/// </summary>
public sealed class ReleasedDataTests
{
    private const string Recording = "20261225-042841-c2e957";
    private const string Spectrum = "20261225-042843-a901ce";

    // As that program printed them.
    private static readonly Dictionary<string, string> Checksums = new()
    {
        [Recording] = "226ef10a145092276c0611bdec81a5de282e857fdcb5fd575bade26259507d47",
        [Spectrum] = "6cd6a9a73194bda14069407112dae172aceccd5418765b8e7ae3a086709f05d1",
    };

    private static readonly string Released = Path.Combine(FixtureTests.Fixtures, "released");

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task AFormat1SessionTakesSettingsAndTravelsSealedWhileItsFileAndChecksumStay()
    {
        await using Installation lab = new(copyOf: Path.Combine(Released, "data")), other = new();
        var bytes = File.ReadAllBytes(lab.Store.FilePath(Recording));

        lab.Store.Annotations.Save(Person, Recording, AnnotationKind.Settings, "icg", "thorax", "Chose the site.");
        var archive = lab.Archive(Recording);

        var changed = lab.Changed(archive, "UPDATE Header SET Json = replace(Json, 'left', 'right')");
        Assert.Contains(
            "seal", Assert.Throws<InvalidDataException>(() => other.Importer.Import(Person, changed, Cancel)).Message);
        other.Importer.Import(Person, archive, Cancel);
        other.Importer.Import(Person, lab.Archive(Spectrum), Cancel);
        AssertAsReleased(lab);
        AssertAsReleased(other);
        using var arrived = other.Store.Open(Person, Recording);
        Assert.Equal("thorax", arrived.Annotation(AnnotationKind.Settings, "icg")!.Read<string>());
        Assert.Equal(bytes, File.ReadAllBytes(lab.Store.FilePath(Recording)));
    }

    [Fact]
    public async Task AFormat1ArchiveKeepsItsChecksumAndMustNameTheSubjectOfItsAuditEntries()
    {
        await using Installation lab = new();
        var archive = Path.Combine(Released, "recording.bioz");
        var changed = lab.Changed(archive, "UPDATE Header SET Json = replace(Json, 'S-014', 'S-015')");

        Assert.Contains(
            "subject code", Assert.Throws<InvalidDataException>(() => lab.Importer.Import(Person, changed, Cancel)).Message);
        var shifted = lab.Changed(archive, "UPDATE Tracks SET Json = json_set(Json, '$.offsetS', 0.0005)");
        Assert.Contains(
            "tracks", Assert.Throws<InvalidDataException>(() => lab.Importer.Import(Person, shifted, Cancel)).Message);
        lab.Importer.Import(Person, archive, Cancel);
        lab.Importer.Import(Person, Path.Combine(Released, "spectrum.bioz"), Cancel);

        AssertAsReleased(lab);
    }

    [Fact]
    public async Task AnUpgradeThatIsKilledOrFailsAfterAnyChangeLosesNothing()
    {
        using var scratch = new ScratchFolder();
        await using var host = new Installation();
        var (failing, cutter) = (scratch["failing"], new Cutter(scratch));
        Copy(Path.Combine(Released, "data"), failing);
        var options = new DbContextOptionsBuilder<BioZDbContext>()
            .UseSqlite($"Data Source={Path.Combine(failing, "bioz.db")};Pooling=false").AddInterceptors(cutter).Options;

        using (var database = new BioZDbContext(options))
        {
            Assert.Throws<IOException>(() => Schema.BringUpToDate(host.Folder, database));
        }

        Assert.True(cutter.Killed.Count >= 4, $"Only {cutter.Killed.Count} steps of the upgrade were seen.");
        foreach (var root in cutter.Killed.Append(failing))
        {
            await using var next = new Installation(copyOf: root);
            AssertAsReleased(next);
            next.Store.Annotations.Save(Person, Recording, AnnotationKind.Phase, "rest", new { FromS = 0 }, "Added a phase.");
            Assert.Null(AuditVerification.Run(Person, next.Folder).Problem);
        }
    }

    private static void AssertAsReleased(Installation lab)
    {
        Assert.Equal(
            [(Spectrum, 0, true, ""), (Recording, 0.05, false, "left forearm")],
            lab.Store.List(Person).Select(each => (each.Id, each.DurationS, each.HasNoTimeAxis, each.Notes)));
        using SessionReader recording = lab.Store.Open(Person, Recording), spectrum = lab.Store.Open(Person, Spectrum);
        Assert.All([recording, spectrum], session => Assert.Equal(Checksums[session.Header.Id], session.Checksum(Cancel)));
        Assert.Equal((TrackAxis.Regular, TrackAxis.Numbered), (recording.Tracks[0].Axis, spectrum.Tracks[0].Axis));
        Assert.Equal([500, -20, 450, -60, 380, -40], spectrum.Blocks(spectrum.Tracks[0]).Single().Values.ToArray());
    }

    /// <summary>
    /// Keeps the files as a kill would leave them after each change, and fails once the last migration has made its table.
    /// </summary>
    private sealed class Cutter(ScratchFolder scratch) : DbCommandInterceptor
    {
        public List<string> Killed { get; } = [];

        public override int NonQueryExecuted(DbCommand command, CommandExecutedEventData eventData, int result)
        {
            Killed.Add(scratch[$"killed-{Killed.Count}"]);
            Copy(scratch["failing"], Killed[^1]);
            return command.CommandText.Contains("CREATE TABLE \"SessionAnnotations\"", StringComparison.Ordinal)
                ? throw new IOException("The disk is full.")
                : result;
        }
    }
}
