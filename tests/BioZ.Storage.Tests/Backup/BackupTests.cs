using BioZ.Impedance;
using BioZ.Storage.Audit;
using BioZ.Storage.Backup;
using BioZ.Storage.Sessions;
using static BioZ.Storage.Tests.Backup.Installation;

namespace BioZ.Storage.Tests.Backup;

public sealed class BackupTests : IAsyncDisposable
{
    private readonly Installation _lab = new();

    public ValueTask DisposeAsync() => _lab.DisposeAsync();

    [Fact]
    public async Task ACopyMadeWhileOthersWriteVerifiesAndHoldsEverySession()
    {
        var calibration = _lab.Calibrate("M-1");
        _lab.Record("done", calibration);
        using var recording = _lab.Begin("growing", calibration);
        using var done = new CancellationTokenSource();
        var logging = Task.Run(async () =>
        {
            while (!done.IsCancellationRequested)
            {
                _lab.Log.Append(new AuditEvent(Person, "test.busy", "Meanwhile."));
                await Task.Delay(10);
            }
        }, TestContext.Current.CancellationToken);

        var result = BackUp("copy");
        await done.CancelAsync();
        await logging;

        Assert.Equal((2, 0), (result.Sessions, result.Problems.Count));
        await using var restored = new Installation(copyOf: result.Folder);
        restored.AssertWhole("done");
        restored.AssertWhole("growing");
        Assert.Equal(SessionState.Interrupted, restored.Store.Find(Person, "growing").State);
        Assert.Equal(SessionState.Recording, _lab.Store.Find(Person, "growing").State);
        Assert.Null(AuditVerification.Run(Person, restored.Folder).Problem);
        Assert.Throws<InvalidRequestException>(() => BackUp("copy"));
    }

    [Fact]
    public async Task DamageIsNamedAndCopiedAsItIsAndTheRestIsSaved()
    {
        var calibration = _lab.Calibrate("M-1");
        _lab.Record("sound", calibration);
        File.Delete(_lab.Store.FilePath(_lab.Record("gone", calibration)));
        File.WriteAllText(_lab.Store.FilePath(_lab.Record("spoilt", calibration)), "What is left of it.");

        var result = BackUp("copy");

        Assert.Collection(
            result.Problems.Order(), one => Assert.Contains("gone.bioz", one), other => Assert.Contains("spoilt.bioz", other));
        await using var restored = new Installation(copyOf: result.Folder);
        restored.AssertWhole("sound");
        Assert.Equal("What is left of it.", File.ReadAllText(restored.Store.FilePath("spoilt")));
    }

    [Fact]
    public void ABackupThatIsCutShortIsNeverTakenForData()
    {
        _lab.Record("s", _lab.Calibrate("M-1"));

        Assert.Throws<OperationCanceledException>(() => BackUp("copy", (_, _) =>
        {
            Assert.Contains("cut short", Assert.Throws<InvalidDataException>(() => DataFolder.Open(_lab["copy"])).Message);
            throw new OperationCanceledException();
        }));

        Assert.Empty(Directory.GetFileSystemEntries(_lab["copy"]));
    }

    private BackupResult BackUp(string name, Action<int, int>? progress = null) =>
        new FolderBackup(_lab.Folder, _lab.Log).Write(Person, _lab[name], progress, TestContext.Current.CancellationToken);
}
