using System.Diagnostics.Metrics;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Browser;
using BioZ.Web.Health;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Time.Testing;

namespace BioZ.SystemTests.Live;

public class OverloadTests(Chromium chromium)
{
    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(50);

    [Theory]
    [InlineData(new double[] { 0, 0, 900 }, 500, 0, null)]
    [InlineData(new double[] { 0, 200, 900 }, 500, 0, "Samples wait to be read.")]
    [InlineData(new double[0], 2500, 0, "The disk is behind.")]
    [InlineData(new double[0], 0, 400, "The processors are busy.")]
    public void Viewers_are_slowed_while_the_host_is_behind_and_a_little_longer(
        double[] backlogsMs, int unsavedMs, int lateMs, string? cause)
    {
        var time = new FakeTimeProvider();
        var watch = new OverloadWatch(time);
        watch.Observe(backlogsMs, TimeSpan.FromMilliseconds(unsavedMs), TimeSpan.FromMilliseconds(lateMs));
        time.Advance(TimeSpan.FromSeconds(2));
        watch.Observe([], TimeSpan.Zero, TimeSpan.Zero);
        Assert.Equal((cause, cause is not null), (watch.Cause, watch.Stretch(Pace) >= 10 * Pace));

        time.Advance(TimeSpan.FromSeconds(2));
        watch.Observe([], TimeSpan.Zero, TimeSpan.Zero);
        Assert.Equal((null, Pace), (watch.Cause, watch.Stretch(Pace)));
    }

    [Fact]
    public async Task A_stalled_disk_shows_on_pages_and_in_metrics_and_loses_no_frame()
    {
        await using var running = await RunningLab.StartAsync();
        var (lab, actor) = (running.Lab, RunningLab.Operator);
        await using var tab = await running.Dashboard.OpenAsync(chromium, actor.Roles, "/status");
        await running.RunAsync();
        var id = (await lab.Experiment.StartRecordingAsync(actor, new SessionNotes())).Header.Id;

        await using (var file = new SqliteConnection($"Data Source={lab.Folder.PathOf("sessions", $"{id}.bioz")};Pooling=False"))
        {
            file.Open();
            await using var writeLock = file.BeginTransaction(deferred: false);
            await tab.SeesAsync("The disk is behind. Plots are slowed");
            await tab.Link("overloaded").WaitForAsync();
            var metrics = Observe(running.Dashboard.Get<IMeterFactory>());
            Assert.Equal((1, 0, 1), (metrics["bioz.host.overloaded"], metrics["bioz.frames.lost"], metrics["bioz.viewers"]));
            Assert.InRange(metrics["bioz.frames"], 1000 * (metrics["bioz.recorder.unsaved"] - 1), 600_000);
            Assert.True(metrics["bioz.recorder.unsaved"] > 2 && metrics.ContainsKey("bioz.stream.backlog"));
        }

        await tab.ScreenshotAsync("status");
        await tab.AssertAccessibleAsync();
        Assert.Equal(0, (await lab.Experiment.StopRecordingAsync(actor)).LostFrames);
        using var session = lab.Sessions.Open(actor, id);
        var track = Assert.Single(session.Tracks);
        Assert.Equal(session.EndRow(track), session.Blocks(track).Sum(block => block.RowCount));
        Assert.True(session.EndRow(track) > 2000);
    }

    private static Dictionary<string, double> Observe(IMeterFactory meters)
    {
        var values = new Dictionary<string, double>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument is { IsObservable: true, Meter.Name: "BioZ" } && instrument.Meter.Scope == meters)
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<int>((instrument, value, _, _) => values[instrument.Name] = value);
        listener.SetMeasurementEventCallback<long>((instrument, value, _, _) => values[instrument.Name] = value);
        listener.SetMeasurementEventCallback<double>((instrument, value, _, _) => values[instrument.Name] = value);
        listener.Start();
        listener.RecordObservableInstruments();
        return values;
    }
}
