using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;
using static BioZ.Storage.Tests.Backup.Installation;

namespace BioZ.Storage.Tests.Backup;

/// <summary>Each folder <c>Fixtures/format-N</c> was written by one version, and every later one must open it.</summary>
[Quick]
public sealed class FixtureTests
{
    private const string Password = "only for this fixture";

    // From Python's hashlib, by the recipe in docs/data-format.md.
    private const string Format1Checksum = "8de6b5414f4902ffbe877b870ce55d61129d610fd90b0207899476776f6e3607";

    private static readonly Dictionary<string, string> Format2Checksums = new()
    {
        ["killed"] = "bffd1579b9b4a87ebc8f367d5d886da674160e048eb17d1d981633d769a73e4d",
        ["complete"] = "b35e7d32cbf30af093e159e8888b6211152f1a351bf48220470c778136813054",
        ["archived"] = "0fbe14cbf7e34612cc9234ed80dbce090e9bd5c52d570b1148856717166ff8a8",
    };

    internal static string Fixtures { get; } = Path.Combine(
        Needs.RepositoryRoot, "tests", "BioZ.Storage.Tests", "Backup", "Fixtures");

    [Fact]
    public async Task EveryVersionsDataFolderAndArchiveOpenWhole()
    {
        if (Environment.GetEnvironmentVariable("BIOZ_WRITE_FIXTURE") is { Length: > 0 } name)
        {
            await WriteAsync(Path.Combine(Fixtures, Path.GetFileName(name)));
        }

        foreach (var version in Enumerable.Range(1, SessionFormat.Newest))
        {
            var fixture = Path.Combine(Fixtures, $"format-{version}");
            await using var lab = new Installation(copyOf: Path.Combine(fixture, "data"));
            lab.Importer.Import(Person, Path.Combine(fixture, "archive.bioz"), TestContext.Current.CancellationToken);

            Assert.Equal(
                [("killed", SessionState.Interrupted), ("complete", SessionState.Complete), ("archived", SessionState.Complete)],
                lab.Store.List(Person).Select(session => (session.Id, session.State)));
            foreach (var session in lab.Store.List(Person))
            {
                lab.AssertWhole(session.Id);
                using var reader = lab.Store.Open(Person, session.Id);
                Assert.Equal(
                    version == 1 ? Format1Checksum : Format2Checksums[session.Id],
                    reader.Checksum(TestContext.Current.CancellationToken));
            }

            Assert.NotNull(new SignIns(lab.Folder, lab.Log, lab.Time).WithPassword("admin", Password, "127.0.0.1"));
            Assert.Equal("script", new ApiTokens(lab.Folder, lab.Log, lab.Time).List(Person).Single().Name);
            Assert.NotNull(new CalibrationStore(lab.Folder, lab.Log, lab.Time).FindUsable("BioZ,M1,M-1", "1.0", 1, [5e3]));
            var history = new CalibrationHistory(lab.Folder, lab.Log, lab.Time);
            var calibration = history.Find(Person, 1);
            Assert.Equal(calibration.CreatedUtc.AddDays(30), history.AsIssued(Person, calibration).ValidUntilUtc);
            Assert.Null(AuditVerification.Run(Person, lab.Folder).Problem);
        }
    }

    private static async Task WriteAsync(string fixture)
    {
        await using Installation lab = new(), other = new();
        new UserAccounts(lab.Folder, lab.Log, lab.Time).CreateFirstAdmin("admin", Password);
        new ApiTokens(lab.Folder, lab.Log, lab.Time).Create(Person, "script", Roles.Reviewer);
        var calibration = lab.Calibrate("M-1");
        lab.Record("complete", calibration);
        lab.Begin("killed", calibration).Dispose();
        lab.Folder.Dispose();
        Array.ForEach(Directory.GetFiles(lab.Folder.Root, "*.lock", SearchOption.AllDirectories), File.Delete);

        Directory.Delete(Directory.CreateDirectory(fixture).FullName, recursive: true);
        Copy(lab.Folder.Root, Path.Combine(fixture, "data"));
        File.Copy(other.Archive(other.Record("archived", other.Calibrate("M-2"))), Path.Combine(fixture, "archive.bioz"));
    }
}
