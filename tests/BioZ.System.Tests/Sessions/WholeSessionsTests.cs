using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Runs;
using BioZ.Exchange.Signals;
using BioZ.Formats.Signals;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Audit;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Browser;
using BioZ.SystemTests.Live;
using static BioZ.SystemTests.Live.RunningLab;

namespace BioZ.SystemTests.Sessions;

public sealed class WholeSessionsTests
{
    [Fact]
    public async Task A_cancelled_recomputation_leaves_no_session_and_spares_the_others()
    {
        await using var running = await RunningLab.StartAsync();
        var (lab, recomputer) = (running.Lab, running.Dashboard.Get<SessionRecomputer>());
        Tone[] tones = [new(50e3, 100e-6)];
        await lab.Calibrator.CalibrateAsync(Operator, new CalibrationRequest(["V0001"]) { Tones = tones });
        await lab.Experiment.StartAsync(Operator, new RunRequest([new("V0001")], tones) { Uncalibrated = true });
        var recording = await lab.Experiment.StartRecordingAsync(Operator, new SessionNotes(), TimeSpan.FromSeconds(0.1));
        var id = (await recording.Completion).SessionId;
        await lab.Experiment.FinishAsync(Operator);

        // One that a crash cut short earlier is not this one's to remove.
        lab.Sessions.Create(Operator, recording.Header with { Id = "cut-short", RecomputedFrom = id }).Dispose();
        var whole = recomputer.Recompute(Operator, id, [], null, TestContext.Current.CancellationToken);
        using var cancel = new CancellationTokenSource();

        Assert.Throws<OperationCanceledException>(
            () => recomputer.Recompute(Operator, id, [], _ => cancel.Cancel(), cancel.Token));

        AssertOnly(running.Dashboard, id, whole, "cut-short");
    }

    [Fact]
    public async Task A_cancelled_import_of_a_recording_leaves_no_session()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var scratch = new ScratchFolder();
        var path = scratch["rest.csv"];
        File.WriteAllLines(path, ["time_s,ecg", .. Enumerable.Range(0, 100).Select(row => $"{row},{row % 7}")]);
        using var cancel = new CancellationTokenSource();

        Assert.Throws<OperationCanceledException>(() => SignalImport.Store(
            Operator, dashboard.Get<SessionStore>(), path, SignalFile.Read(path), new SessionNotes(), DateTime.UtcNow,
            _ => cancel.Cancel(), cancel.Token));

        AssertOnly(dashboard);
    }

    private static void AssertOnly(TestDashboard dashboard, params string[] ids)
    {
        Assert.Equal(ids.Order(), dashboard.Get<SessionStore>().List(Operator).Select(session => session.Id).Order());
        var files = Directory.GetFiles(Path.Combine(dashboard.DataRoot, "sessions"));
        Assert.Equal(ids.Order(), files.Select(Path.GetFileNameWithoutExtension).Distinct().Order());
        var logged = dashboard.Get<AuditReader>().Read(Operator, new AuditFilter(Action: "session.discard"), 10, null);
        Assert.EndsWith("whose making was cancelled.", Assert.Single(logged.Entries).Summary);
    }
}
