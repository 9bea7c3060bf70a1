using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Acquisition.Vitals;
using BioZ.Emulator;
using BioZ.Emulator.Subjects;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Runs;

public class RecordingEndTests
{
    private const double TwoDaysS = 2 * 86_400;

    [Fact]
    public async Task Each_end_of_a_recording_has_its_own_cause_and_actor()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        await rig.RunAsync("10k:20u");

        await AssertEndAsync(0.05, () => Task.CompletedTask, EndCause.Finished, Rig.Operator, isEarly: false);
        await AssertEndAsync(null, EndRecordingAsync, EndCause.Finished, Rig.Operator, isEarly: false);
        await AssertEndAsync(TwoDaysS, EndRecordingAsync, EndCause.Finished, Rig.Operator, isEarly: true);
        var stopped = await AssertEndAsync(
            TwoDaysS, () => Task.Run(() => rig.Lab.Interlock.Stop(Rig.Reviewer)), EndCause.Stop, Rig.Reviewer, isEarly: true);
        Assert.Equal("Stopped by reviewer-1. It was planned to last 48 h.", stopped.Reason);

        await rig.RunAsync("10k:20u");
        await AssertEndAsync(
            null, () => Task.FromResult(rig.Proxies[0].EditPacket = _ => []), EndCause.Watchdog, Actor.System, isEarly: true);
        await rig.Lab.Experiment.Run!.Completion;

        // Every run was wound down, so none may pass for a crash.
        rig.Lab.Markers.ReportCrashes();
        Assert.DoesNotContain(await rig.AuditAsync(), entry => entry.Action == "run.interrupted");

        Task EndRecordingAsync() => rig.Lab.Experiment.StopRecordingAsync(Rig.Operator);

        async Task<Ending> AssertEndAsync(double? plannedS, Func<Task> end, EndCause cause, Actor actor, bool isEarly)
        {
            var recording = await rig.RecordAsync(plannedS);
            await rig.PassAsync(20);
            await end();
            var result = await recording.Completion;

            var session = rig.Lab.Sessions.Find(Rig.Reviewer, result.SessionId);
            var entry = (await rig.AuditAsync()).Single(each => each.Action == "session.complete" && each.Subject == session.Id);
            Assert.Equal(
                (SessionState.Complete, cause, actor.Name, actor.Name, isEarly),
                (session.State, session.Ending?.Cause, session.Ending?.Actor, entry.Actor, session.EndedEarly));
            Assert.Equal((session.Ending, isEarly), (result.Ending, result.EndedEarly));
            return session.Ending!;
        }
    }

    [Fact]
    public async Task A_cancelled_calibration_is_logged_in_the_name_of_whoever_cancelled_it()
    {
        await using var rig = await Rig.StartAsync();
        await rig.Lab.Calibrator.StartAsync(Rig.Operator, new CalibrationRequest(["V0001"]));

        rig.Lab.Calibrator.Cancel(Rig.Operator);

        await Eventually.Holds(() => rig.Lab.Calibrator.Progress is null);
        var entries = (await rig.AuditAsync()).ToLookup(entry => entry.Action);
        var (start, stop) = (entries["calibration.start"].Single(), entries["calibration.stop"].Single());
        Assert.Equal(("operator-1", "Cancelled the calibration.", start.Subject), (stop.Actor, stop.Summary, stop.Subject));
    }

    [Fact]
    public async Task The_ragged_end_that_stop_leaves_is_not_flagged_as_missing()
    {
        await using var rig = await Rig.StartAsync(
            count: 2, throughProxies: true, new VirtualRackOptions { FreeRunningClocks = true, Subject = new VirtualSubject() });
        await rig.RunAsync("50k:100u", "53k:100u");
        var recording = await rig.RecordAsync();
        await rig.PassAsync(300);

        rig.Proxies[1].CommandDelay = TimeSpan.FromMilliseconds(30);
        rig.Lab.Interlock.Stop(Rig.Reviewer);
        var result = await recording.Completion;

        using var session = rig.Lab.Sessions.Open(Rig.Reviewer, result.SessionId);
        var endsS = session.Tracks.Select(track => session.EndRow(track) / track.RateHz).ToList();
        Assert.True(endsS.Min() < endsS.Max());
        var vitals = SessionVitals.Analyse(
            session, SessionVitals.SetupOf(session), 0, session.DurationS(), null, TestContext.Current.CancellationToken);
        Assert.Equal((0, FrameQuality.None), (result.LostFrames, vitals.Flags & FrameQuality.Missing));
    }

    [Fact]
    public async Task A_mark_is_kept_at_its_time_or_refused_with_the_reason()
    {
        await using var rig = await Rig.StartAsync();
        var run = await rig.RunAsync("10k:20u");
        string Refusal(double? timeS, double durationS) =>
            Assert.Throws<InvalidRequestException>(() => rig.Lab.Experiment.Mark(Rig.Operator, "no", timeS, durationS)).Message;
        Assert.Contains("Nothing is being recorded", Refusal(null, 0));

        await rig.RecordAsync();
        await rig.PassAsync(100);
        rig.Lab.Experiment.Mark(Rig.Operator, "cuff", 0.0255, 30);
        Assert.All([-0.001, 3600, double.NaN], timeS => Assert.Contains("timeS", Refusal(timeS, 0)));
        Assert.All([-1, 1e300, double.NaN], durationS => Assert.Contains("durationS", Refusal(0, durationS)));
        var result = await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator);

        Assert.Contains("Nothing is being recorded", Refusal(0, 0));
        Assert.Equal(
            new SessionEvent(25.5, SessionEventKind.Mark, "cuff") { DurationMs = 30_000, Author = "operator-1" },
            Assert.Single(rig.Read(result).Events, each => each.Kind == SessionEventKind.Mark));
        Assert.Single(run.Events, each => each.Kind == SessionEventKind.Mark);
    }

    [Fact]
    public async Task The_start_plus_a_rows_time_is_when_it_happened_even_if_packets_are_late()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        await rig.RunAsync("10k:20u");
        await rig.PassAsync(600);
        rig.Proxies[0].EditPacket = packet =>
        {
            Thread.Sleep(12);
            return packet;
        };
        await rig.PassAsync(60);
        var recording = await rig.RecordAsync();

        var before = DateTime.UtcNow;
        rig.Modules[0].Surge();
        var after = DateTime.UtcNow;
        await rig.PassAsync(50);
        var rows = rig.Read(await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator)).Rows.Single();

        var seen = recording.Header.StartedUtc.AddMilliseconds(rows.First(row => row.Quality.HasFlag(FrameQuality.Surge)).Frame);
        TestContext.Current.TestOutputHelper!.WriteLine($"Seen {(seen - before).TotalMilliseconds} ms after it was caused.");
        Assert.InRange(seen, before.AddMilliseconds(-2), after.AddMilliseconds(4));
    }
}
