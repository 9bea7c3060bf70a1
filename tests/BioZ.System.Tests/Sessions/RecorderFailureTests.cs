using System.Diagnostics;
using BioZ.Acquisition;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Runs;
using BioZ.Emulator;
using BioZ.Emulator.Loads;
using BioZ.Impedance.Excitation;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Sessions;

public sealed class RecorderFailureTests : IAsyncLifetime
{
    private const double LoadOhms = 330;

    private readonly ScratchFolder _scratch = new();
    private VirtualRack _rack = null!;

    private static Actor Person => Actor.CommandLine;
    private string Module => _rack.Modules[0].Address.ToString();

    public async ValueTask InitializeAsync() => _rack = await VirtualRack.StartAsync(
        new VirtualRackOptions { FreeRunningClocks = true, Load = _ => VirtualLoad.Resistor(LoadOhms) });

    public async ValueTask DisposeAsync()
    {
        await _rack.DisposeAsync();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_kill_at_any_moment_leaves_an_interrupted_session_that_opens_whole()
    {
        using var folder = DataFolder.Open(_scratch.Path);
        await using var audit = new AuditLog(folder, TimeProvider.System);
        var (store, random, lostS) = (new SessionStore(folder, audit), new Random(7), new List<double>());
        for (var kills = 1; kills <= 4; kills++)
        {
            using var host = BiozProcess.Start(
                "record", "--module", Module, "--tone", "10k:50u", "--seconds", "300", "--uncalibrated", "--data", folder.Root);
            await Eventually.Holds(() => store.List(Person).Count == kills);
            var session = store.List(Person)[0];

            // The first kill comes as the session is born, and the others anywhere in the cycle of commits.
            await Task.Delay(kills == 1 ? 0 : 1100 + random.Next(1000), TestContext.Current.CancellationToken);
            var seenS = DurationS(store, session.Id);
            host.Process.Kill();
            var killedS = (DateTime.UtcNow - session.StartedUtc).TotalSeconds;
            await host.FinishAsync();

            session = store.Find(Person, session.Id);
            Assert.Equal((SessionState.Interrupted, EndCause.Crash), (session.State, session.Ending?.Cause));
            Assert.InRange(session.DurationS, seenS, double.MaxValue);
            AssertWhole(store, session);
            lostS.Add(killedS - session.DurationS);
            await Eventually.Holds(() => !_rack.Modules[0].Output.IsOn);
        }

        Assert.True(lostS.Max() < 1, $"Lost {string.Join(", ", lostS)} s.");
        TestContext.Current.TestOutputHelper!.WriteLine($"Lost {string.Join(", ", lostS)} s.");

        // Each command found the crash before it, and the server finds the last one.
        await using var lab = new Laboratory(folder, audit, TimeProvider.System);
        using var server = new AcquisitionWorker(lab, new AcquisitionOptions(MdnsPort: 0));
        await server.StartingAsync(TestContext.Current.CancellationToken);
        Assert.Contains(lab.Alarms.Open, alarm => alarm.Text.Contains("ended unexpectedly", StringComparison.Ordinal));
        await Eventually.Holds(
            () => new AuditReader(folder, audit).Read(Person, new(Action: "run.interrupted"), 9).Entries.Count == 4);
        Assert.Null(AuditVerification.Run(Person, folder).Problem);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_full_disk_stops_the_recording_with_an_alarm_and_keeps_everything(bool toTheLastByte)
    {
        using var disk = new SmallDisk(_scratch["disk"], DiskSpace.ReserveBytes + (30 << 20));
        using var folder = DataFolder.Open(Path.Combine(disk.Root, "data"));
        await using var audit = new AuditLog(folder, TimeProvider.System);
        await using var lab = new Laboratory(folder, audit, TimeProvider.System);
        lab.Modules.Watch([_rack.Modules[0].Address]);
        Tone[] tones = [.. Enumerable.Range(0, 8).Select(tone => new Tone(10e3 + (3e3 * tone), 20e-6))];
        var run = await lab.Experiment.StartAsync(Person, new RunRequest([new(Module)], tones) { Uncalibrated = true });
        var recording = await lab.Experiment.StartRecordingAsync(Person, new());
        await Eventually.Holds(() => recording.HoursLeft is not null);

        // Eight tones are 66 bytes a frame before levels, so 30 MB less the database are about six minutes.
        Assert.InRange(60 * recording.HoursLeft!.Value, 5, 7.9);
        Assert.InRange(60 * run.Plan.HoursLeft(lab.Sessions), 5, 7.9);
        var seenS = DurationS(lab.Sessions, recording.Header.Id);
        using (disk.FillLeaving(toTheLastByte ? 0 : DiskSpace.ReserveBytes + 400_000))
        {
            await Eventually.Holds(() => recording.Completion.IsCompleted && run.Recording is null);
            Assert.Contains(
                lab.Alarms.Open, alarm => alarm.Text.Contains("everything up to then is kept", StringComparison.Ordinal));
            Assert.Single(lab.Sessions.List(Person));
            await Assert.ThrowsAsync<IOException>(() => lab.Experiment.StartRecordingAsync(Person, new()));
            Assert.True(toTheLastByte || lab.Sessions.Find(Person, recording.Header.Id).State == SessionState.Complete);
        }

        var session = lab.Sessions.Find(Person, recording.Header.Id);
        Assert.NotEqual(SessionState.Recording, session.State);
        Assert.Equal((EndCause.Storage, true), (session.Ending?.Cause, session.EndedEarly));
        Assert.InRange(session.DurationS, seenS, double.MaxValue);
        AssertWhole(lab.Sessions, session);
        await Eventually.Holds(
            () => new AuditReader(folder, audit).Read(Person, new(Action: "alarm.raise"), 1).Entries.Count == 1);
        Assert.Null(AuditVerification.Run(Person, folder).Problem);
    }

    private static double DurationS(SessionStore store, string id)
    {
        using var reader = store.Open(Person, id);
        return reader.DurationS();
    }

    /// <summary>Every frame up to its end is there and shows the load, and the levels agree.</summary>
    private static void AssertWhole(SessionStore store, SessionRecord session)
    {
        using var reader = store.Open(Person, session.Id);
        var rows = (long)Math.Round(1000 * session.DurationS);
        foreach (var track in reader.Tracks.Where(track => track.Kind == TrackKind.Impedance))
        {
            var ohms = reader.Blocks(track).SelectMany(block => block.Values.ToArray().Where((_, at) => at % track.Width == 0))
                .ToList();
            var levels = reader.Statistics(track, 0, TrackQuantity.Resistance);
            Assert.Equal((rows, rows), (ohms.Count, levels.StoredRows));
            Assert.Equal(ohms.Average(value => (double)value), levels.Mean, 1e-6);
            Assert.All(ohms, value => Assert.Equal(LoadOhms, value, 0.1 * LoadOhms));
        }
    }

    /// <summary>A disk in memory that only this test uses.</summary>
    private sealed class SmallDisk : IDisposable
    {
        public SmallDisk(string root, long bytes)
        {
            Needs.Root();
            Root = Directory.CreateDirectory(root).FullName;
            Needs.That(Run("mount", "-t", "tmpfs", "-o", $"size={bytes}", "bioz-test", Root), "the right to mount a tmpfs");
        }

        public string Root { get; }

        /// <summary>Until the result is disposed.</summary>
        public FileStream FillLeaving(long bytes)
        {
            var ballast = new FileStream(
                Path.Combine(Root, "ballast"), FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0,
                FileOptions.DeleteOnClose);
            try
            {
                ballast.Write(new byte[new DriveInfo(Root).AvailableFreeSpace - bytes]);
            }
            catch (IOException) when (bytes == 0)
            {
                // The recorder took some of it first.
            }

            return ballast;
        }

        public void Dispose() => Run("umount", "--lazy", Root);

        private static bool Run(string program, params string[] arguments)
        {
            using var process = Process.Start(Needs.Program(program), arguments);
            process.WaitForExit();
            return process.ExitCode == 0;
        }
    }
}
