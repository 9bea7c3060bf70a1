using BioZ.Acquisition.Measures;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Vitals;

namespace BioZ.Acquisition.Tests;

public class BackgroundWorkTests
{
    [Fact]
    public async Task A_loop_that_keeps_failing_is_restarted_under_one_alarm_and_a_stop_is_no_failure()
    {
        await using var rig = await Rig.StartAsync();
        using var stop = new CancellationTokenSource();
        var (starts, logged) = (0, new List<string>());
        rig.Lab.Background.Failed += (_, failure) => logged.Add(failure.Message);

        await rig.Lab.Background.KeepRunningAsync("counting", async () =>
        {
            // A time-out is a cancellation too, but not the one that ends the loop.
            await (++starts < 4 ? throw new TaskCanceledException($"Fault {starts}.") : stop.CancelAsync());
            stop.Token.ThrowIfCancellationRequested();
        }, stop.Token);

        Assert.Equal(["Fault 1.", "Fault 2.", "Fault 3."], logged);
        Assert.StartsWith("BioZ failed while counting: Fault 1.", Assert.Single(rig.Lab.Alarms.Open).Text);

        rig.Lab.Background.Watch("sorting", Task.FromException(new InvalidOperationException("No order.")));
        await Eventually.Holds(() => logged.Count == 4);
        Assert.StartsWith("BioZ failed while sorting: No order.", rig.Lab.Alarms.Open[1].Text);
    }

    [Fact]
    public async Task The_live_analyses_report_a_failure_and_start_again_while_the_run_goes_on()
    {
        await using var rig = await Rig.StartAsync();
        var run = await rig.RunAsync("10k:20u");

        var vitals = new LiveMeasure(VitalsMeasure.Instance, run, rig.Lab.Sessions, rig.Lab.Background, new ClockThatFailsOnce());
        vitals.Change(new VitalsSetup([], []).With(VitalRole.Breathing, run.Tracks[0].Track.InputKey), Rig.Operator);

        await Eventually.Holds(() => rig.Lab.Alarms.Open.Count > 0);
        await Eventually.Holds(() => vitals is { Latest.Results.Count: > 0, Failure: null });
        Assert.Contains("working out 'Heart, breath and pulse': No timer.", Assert.Single(rig.Lab.Alarms.Open).Text);
        Assert.Null(run.EndReason);
    }

    private sealed class ClockThatFailsOnce : TimeProvider
    {
        private int _timers;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            _timers++ == 0
                ? throw new InvalidOperationException("No timer.")
                : base.CreateTimer(callback, state, dueTime, period);
    }
}
