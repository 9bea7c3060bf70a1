using System.Reflection;
using System.Security.Cryptography;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using static BioZ.Storage.Tests.Backup.Installation;

namespace BioZ.Storage.Tests.Backup;

[Quick]
public sealed class VersionTests
{
    private const string NextMigration = "99990101000000_Next";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task NewerDataIsRefusedAndNotAByteChanges(bool itsWriterCrashed)
    {
        await using var lab = new Installation();
        var session = Path.GetRelativePath(lab.Folder.Root, lab.Store.FilePath(lab.Record("s", lab.Calibrate("M-1"))));
        lab.Folder.Dispose();
        using (var database = Sqlite.Connect(lab.Folder.DatabasePath))
        using (var file = Sqlite.Connect(lab.Folder.PathOf(session)))
        {
            database.Execute($"INSERT INTO __EFMigrationsHistory VALUES ('{NextMigration}', '99')");
            file.Execute($"PRAGMA user_version = {SessionFormat.Newest + 1}");
            Copy(lab.Folder.Root, lab["crashed"]);
        }

        var root = itsWriterCrashed ? lab["crashed"] : lab.Folder.Root;
        var before = Fingerprint(root);

        Assert.Contains("newer BioZ", Assert.Throws<InvalidDataException>(() => DataFolder.Open(root)).Message);
        Assert.Contains(
            "newer BioZ", Assert.Throws<InvalidDataException>(() => SessionFile.Open(Path.Combine(root, session))).Message);

        Assert.Equal(itsWriterCrashed ? 2 : 0, before.Count(file => file.Contains("-wal", StringComparison.Ordinal)));
        Assert.Equal(before, Fingerprint(root));
    }

    [Fact]
    public async Task AnUpgradeFirstKeepsACopyThatTheOldVersionOpens()
    {
        await using var lab = new Installation();
        lab.Record("s", lab.Calibrate("M-1"));
        var nextVersion = new DbContextOptionsBuilder<BioZDbContext>()
            .UseSqlite($"Data Source={lab.Folder.DatabasePath};Pooling=false")
            .ReplaceService<IMigrationsAssembly, NextVersion>().Options;

        using (var database = new BioZDbContext(nextVersion))
        {
            Schema.BringUpToDate(lab.Folder, database);
            Assert.Empty(database.Set<SessionRecord>());
        }

        Copy(lab.Folder.PathOf("sessions"), lab.Folder.PathOf($"before-{NextMigration}", "sessions"));
        await using var rolledBack = new Installation(copyOf: lab.Folder.PathOf($"before-{NextMigration}"));
        rolledBack.AssertWhole("s");
        Assert.Equal(new AuditVerification(4, null), AuditVerification.Run(Person, rolledBack.Folder));
    }

    // SQLite's shared-memory index holds no data, and any reader rebuilds it.
    private static List<string> Fingerprint(string root) =>
    [
        .. Directory.GetFiles(root, "*", SearchOption.AllDirectories).Order().Select(path =>
            path.EndsWith("-shm", StringComparison.Ordinal)
                ? path
                : $"{path} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path)))}"),
    ];

    /// <summary>This version's migrations, and one more that goes badly wrong.</summary>
    private sealed class NextVersion : IMigrationsAssembly
    {
        public Assembly Assembly => typeof(BioZDbContext).Assembly;

        public IReadOnlyDictionary<string, TypeInfo> Migrations => new SortedDictionary<string, TypeInfo>(
            Assembly.DefinedTypes.Append(typeof(Next).GetTypeInfo()).Where(type => type.IsSubclassOf(typeof(Migration)))
                .ToDictionary(type => type.GetCustomAttribute<MigrationAttribute>()!.Id), StringComparer.Ordinal);

        public ModelSnapshot ModelSnapshot =>
            (ModelSnapshot)Activator.CreateInstance(
                Assembly.DefinedTypes.Single(type => type.IsSubclassOf(typeof(ModelSnapshot))))!;

        public string FindMigrationId(string nameOrId) => nameOrId;

        public Migration CreateMigration(TypeInfo migrationClass, string activeProvider) =>
            (Migration)Activator.CreateInstance(migrationClass)!;
    }

    [Migration(NextMigration)]
    private sealed class Next : Migration
    {
        protected override void Up(MigrationBuilder migrationBuilder) => migrationBuilder.Sql("DELETE FROM Sessions");
    }
}
