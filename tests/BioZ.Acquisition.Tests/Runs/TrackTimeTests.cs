using BioZ.Acquisition.Live;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Runs;

public class TrackTimeTests
{
    private static readonly Track Belt =
        new() { Id = 0, Kind = TrackKind.Baseband, Module = "S1", Signal = "belt", Unit = "V", RateHz = 256 };

    private static readonly Track Beats =
        Belt with { Signal = "beats", Axis = TrackAxis.Stamped, RateHz = 1, Clock = new("strap") };

    [Fact]
    public async Task Live_and_stored_rows_have_the_times_that_their_source_gave_them()
    {
        var driver = new SteppingDriver(kind: null);
        await using var host = new SecondHost([], drivers: [driver]);
        var run = await host.Lab.Experiment.StartAsync(
            Rig.Operator, new RunRequest([], []) { Sources = [SteppingDriver.Request()] });
        var (belt, beats) = (driver.Tracks!.Open(Belt), driver.Tracks.Open(Beats));
        driver.Tracks.Show([belt, beats]);
        await Eventually.Holds(() => run.NowFrame > 20);
        var recording = await host.Lab.Experiment.StartRecordingAsync(Rig.Operator, new(), TimeSpan.FromMilliseconds(300));
        var startMs = recording.Recorder.StartFrame;

        // Each value is its row's session time in ms. The second write is stamped 1 ms late, less than half a row.
        float[] timesMs = [.. Enumerable.Range(0, 100).Select(row => -9.5f + (row * 1000f / 256))];
        beats.WriteStamped([startMs - 5, startMs + 0.25, startMs + 170, startMs + 170], [-5, 0.25f, 170, 170]);
        belt.Write(startMs - 9.5, timesMs.AsSpan(0, 50));
        var live = run.Read();
        Assert.Equal(timesMs[..50], AssertTimes(live, live.Tracks[0]));
        Assert.Equal([-5, 0.25f, 170, 170], AssertTimes(live, live.Tracks[1]));
        Assert.Equal(3, live.StatisticsBetween(live.Tracks[1], [(0, default)], 0, 1)[0].UsableRows);
        belt.Write(startMs + timesMs[50] + 1.0, timesMs.AsSpan(50));
        beats.WriteStamped([startMs + 300], [300]);
        Assert.Throws<InvalidOperationException>(() => beats.WriteStamped([startMs + 299], [299]));
        await recording.Completion;

        using var stored = host.Lab.Sessions.Open(Rig.Operator, recording.Header.Id);
        Assert.Equal(timesMs.Where(ms => ms is >= 0 and < 299), AssertTimes(stored, stored.Tracks[0]));
        Assert.Equal([0.25f, 170, 170], AssertTimes(stored, stored.Tracks[1]));
        Assert.Equal(-startMs / 1000.0, stored.Tracks[1].Clock!.SessionTimeS(0));
    }

    [Fact]
    public void A_ring_gives_its_rows_across_its_end_and_leaves_out_gaps_and_what_it_has_forgotten()
    {
        // It keeps 16.384 s, which are 4194 rows.
        var ring = new LiveTrack(Belt);
        float[] Rows(int first, int count) => [.. Enumerable.Range(first, count).Select(row => (float)row)];
        ring.Write(0, Rows(0, 4300), FrameQuality.None, default);
        ring.Write(4400, Rows(4400, 100), FrameQuality.None, default);
        var reader = new LiveReader([ring], [], [], zeroMs: 0);

        Assert.Equal(
            [.. Rows(306, 3994), .. Rows(4400, 100)],
            reader.Blocks(reader.Tracks[0]).SelectMany(block => block.Values.ToArray()));
        Assert.Equal(
            [(4224, 4299), (float.NaN, float.NaN), (4400, 4479), (4480, 4499)],
            reader.Envelopes(reader.Tracks[0], [(0, default)], 4224, 5000, 4)[0].Select(bin => (bin.Min, bin.Max)));
    }

    private static List<float> AssertTimes(ITrackReader reader, Track track)
    {
        List<float> values = [];
        foreach (var block in reader.Blocks(track))
        {
            for (var index = 0; index < block.RowCount; index++)
            {
                Assert.Equal(block.Values[index] / 1000.0, block.TimeS(index), 1e-9);
                Assert.Equal(block.TimeS(index), reader.TimeS(track, block.FirstRow + index));
                values.Add(block.Values[index]);
            }
        }

        return values;
    }
}
