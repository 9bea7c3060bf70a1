using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Backup;
using BioZ.Storage.Sessions.Annotations;
using BioZ.Storage.Tests.Backup;
using static BioZ.Storage.Tests.Backup.Installation;

namespace BioZ.Storage.Tests.Sessions;

[Quick]
public sealed class AnnotationTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task RevisionsAreAddedDuringAndAfterARecordingAndTravelWithoutChangingTheChecksum()
    {
        await using Installation lab = new(), other = new();
        var writer = lab.Begin("s", lab.Calibrate("M-1"));
        lab.Store.Annotations.Save(Person, "s", AnnotationKind.Settings, "icg", new Setup(0.25), "Set 25 cm.");
        lab.Store.Complete(Person, writer);
        using var session = lab.Store.Open(Person, "s");
        var checksum = session.Checksum(Cancel);

        lab.Time.Advance(TimeSpan.FromHours(1));
        lab.Store.Annotations.Save(new("ada", Roles.Admin), "s", AnnotationKind.Settings, "icg", new Setup(0.3), "Set 30 cm.", 1);
        other.Importer.Import(Person, lab.Archive("s"), Cancel);
        new FolderBackup(lab.Folder, lab.Log).Write(Person, lab["backup"], cancel: Cancel);

        await using var restored = new Installation(copyOf: lab["backup"]);
        foreach (var installation in (Installation[])[lab, other, restored])
        {
            using var copy = installation.Store.Open(Person, "s");
            Assert.Equal(
                [(1, "olga", 12, 0.25), (2, "ada", 13, 0.3)],
                copy.Annotations().Select(
                    each => (each.Revision, each.Author, each.TimeUtc.Hour, each.Read<Setup>()!.DistanceM)));
            Assert.Equal(checksum, copy.Checksum(Cancel));
        }

        lab.Store.Annotations.Save(Person, "s", AnnotationKind.Settings, "icg", null, "Went back to the defaults.");
        Assert.Null(session.Annotation(AnnotationKind.Settings, "icg")!.Read<Setup>());
    }

    [Fact]
    public async Task OnlyWhatIsStoredIsAuditedAndADeletedSessionTakesItsAnnotationsAlong()
    {
        await using var lab = new Installation();
        var (id, store, reviewer) =
            (lab.Record("s", lab.Calibrate("M-1")), lab.Store.Annotations, new Actor("rita", Roles.Reviewer));

        Assert.Throws<ForbiddenException>(() => store.Save(reviewer, id, AnnotationKind.Settings, "icg", 1, "No."));
        Assert.Throws<NotFoundException>(() => store.Save(Person, "other", AnnotationKind.Settings, "icg", 1, "No."));
        Assert.Throws<InvalidRequestException>(
            () => store.Save(Person, id, AnnotationKind.Formula, "f", new string('x', 70_000), "No."));
        store.Save(reviewer, id, AnnotationKind.Correction, "beat 7", 1, "Moved a beat.", basedOnRevision: 0);
        Assert.Throws<InvalidRequestException>(() => store.Save(Person, id, AnnotationKind.Correction, "beat 7", 2, "No.", 0));

        using var database = lab.Folder.OpenDatabase();
        var last = database.Set<AuditEntry>().OrderBy(entry => entry.Id).Last();
        Assert.Equal(("rita", "session.correction", id, "Moved a beat."), (last.Actor, last.Action, last.Subject, last.Summary));
        Assert.Single(database.Set<AnnotationRow>());
        lab.Store.Delete(Person, id, "Withdrawn consent.");
        Assert.Empty(database.Set<AnnotationRow>());
    }

    private sealed record Setup(double DistanceM);
}
