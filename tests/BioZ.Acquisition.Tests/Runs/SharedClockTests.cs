using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Live;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator;
using BioZ.Emulator.Loads;
using BioZ.Impedance;
using BioZ.Lxi.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Runs;

public class SharedClockTests
{
    [Fact]
    public async Task An_event_is_in_the_same_frame_of_four_modules_before_and_after_the_grandmaster_is_killed()
    {
        await using var rig = await Rig.StartAsync(
            count: 5, options: new VirtualRackOptions { Load = _ => VirtualLoad.Resistor(400) });
        var grandmaster = rig.Rack.Grandmaster!;
        var followers = rig.Modules.Where(module => module != grandmaster).ToList();
        var run = await rig.Lab.Experiment.StartAsync(Rig.Operator, new RunRequest(
            [.. followers.Select(module => new SiteRequest(module.Identity.SerialNumber))], Rig.Tones("50k:100u"))
        { Uncalibrated = true });
        await rig.RecordAsync();
        await PlayAsync();

        await grandmaster.PowerOffAsync();
        await Eventually.Holds(() => followers.Exists(module => module.Clock.State == ClockState.Master)
            && followers.TrueForAll(
                module => module.Clock.IsLocked && module.Clock.Grandmaster == followers[0].Clock.Grandmaster));
        await Eventually.Holds(
            () => run.Events.Count(each => each.Text.StartsWith("The grandmaster changed", StringComparison.Ordinal)) >= 4);
        await PlayAsync();
        var result = await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator);

        // The frame that an edge falls in rises in part, so the raised area before a fixed frame times the edge to microseconds.
        var (tracks, events) = rig.Read(result);
        var first = tracks.First().ToList();
        var edges = first.Zip(first.Skip(1)).Where(pair => Rise(pair.First, first) < 0.5 && Rise(pair.Second, first) >= 0.5)
            .Select(pair => pair.Second.Frame).ToList();
        Assert.Equal((4, 2, 0), (tracks.Count, edges.Count, result.LostFrames));
        Assert.All(edges, edge =>
        {
            var areas = tracks.Select(rows => rows.Where(row => Math.Abs(row.Frame - edge) <= 3).Sum(row => Rise(row, rows)))
                .ToList();
            Assert.InRange(areas.Max() - areas.Min(), 0, 0.1);
            Assert.All(
                tracks, rows => Assert.False(rows.Single(row => row.Frame == edge).Quality.HasFlag(FrameQuality.Unsynchronised)));
        });
        Assert.Contains(events, each => each.Kind == SessionEventKind.Clock && each.TimeMs > edges[0] && each.TimeMs < edges[1]);

        async Task PlayAsync()
        {
            await rig.PassAsync(100);
            rig.Rack.PlayEvent(0.1, TimeSpan.FromMilliseconds(50));
            await rig.PassAsync(150);
        }

        static double Rise(Rig.StoredRow row, IEnumerable<Rig.StoredRow> all) =>
            10 * ((row.Ohms[0].Magnitude / all.First().Ohms[0].Magnitude) - 1);
    }

    [Fact]
    public async Task A_module_that_becomes_its_own_master_is_flagged_alarmed_and_resumed_only_as_it_would_be_started()
    {
        await using var rig = await Rig.StartAsync(
            count: 3, throughProxies: true, new VirtualRackOptions { Load = _ => VirtualLoad.Resistor(400) });
        var stray = rig.Modules.Index().Last(each => each.Item != rig.Rack.Grandmaster).Index;
        var (id, request) = (rig.Modules[stray].Identity.SerialNumber, rig.Request("10k:20u", "11k:20u", "12k:20u"));
        var run = await rig.Lab.Experiment.StartAsync(Rig.Operator, request with { AcceptUnsynchronised = false });
        await rig.RecordAsync();
        await rig.PassAsync(50);

        rig.Proxies[stray].PoseAsOwnMaster("00000000000000aa");
        await Eventually.Holds(() => rig.Lab.Alarms.Open.Count > 0);
        var (tracks, events) = rig.Read(await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator));

        Assert.StartsWith($"{id} lost the run's shared clock", Assert.Single(rig.Lab.Alarms.Open).Text);
        Assert.Equal(id, Assert.Single(events, each => each.Kind == SessionEventKind.Alarm).Module);
        Assert.All(
            tracks, rows => Assert.Equal((false, rows.Key.Module == id), (IsFlagged(rows.First()), IsFlagged(rows.Last()))));

        await RestartWithoutPtpAsync();
        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() => rig.Lab.Experiment.ResumeAsync(Rig.Operator));
        Assert.StartsWith($"{id} does not share a PTP grandmaster", refusal.Message);
        Assert.Equal((false, null), (rig.Modules[stray].Output.IsOn, run.EndReason));

        // With consent it returns, placed by when its samples arrive and not by its clock, which is seconds wrong.
        await rig.Lab.Experiment.ChangeAsync(Rig.Operator, request with { AcceptUnsynchronised = true });
        await rig.Lab.Experiment.ResumeAsync(Rig.Operator);
        await rig.RecordAsync();
        await rig.PassAsync(100);
        rig.Rack.PlayEvent(0.1, TimeSpan.FromMilliseconds(50));
        await rig.PassAsync(300);
        (tracks, _) = rig.Read(await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator));
        var edges = tracks.Select(rows => rows.First(row => row.Ohms[0].Magnitude > 1.05 * rows.First().Ohms[0].Magnitude).Frame)
            .ToList();
        Assert.InRange(edges.Max() - edges.Min(), 0, 200);
        Assert.All(tracks.Single(rows => rows.Key.Module == id), row => Assert.True(IsFlagged(row)));

        static bool IsFlagged(Rig.StoredRow row) => row.Quality.HasFlag(FrameQuality.Unsynchronised);

        async Task RestartWithoutPtpAsync()
        {
            await rig.Modules[stray].RebootAsync();
            rig.Modules[stray].StopPtp();
            await Eventually.Holds(() => run.Dropouts.Count == 1 && rig.Lab.Interlock.Status().Unknown.Count == 0);
        }
    }

    [Fact]
    public async Task Without_a_common_grandmaster_a_run_needs_consent_and_then_says_so_everywhere()
    {
        await using var rig = await Rig.StartAsync(count: 2);
        var request = rig.Request("10k:20u", "11k:20u");

        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(
            () => rig.Lab.Experiment.StartAsync(Rig.Operator, request with { AcceptUnsynchronised = false }));
        await rig.Lab.Experiment.StartAsync(Rig.Operator, request);
        var result = await (await rig.RecordAsync(seconds: 0.1)).Completion;

        Assert.Contains("grandmaster", refusal.Message);
        Assert.True(rig.Lab.Sessions.Find(Rig.Reviewer, result.SessionId).IsUnsynchronised);
        Assert.Equal(
            200, rig.Read(result).Rows.SelectMany(rows => rows).Count(row => row.Quality.HasFlag(FrameQuality.Unsynchronised)));
    }

    [Fact]
    public async Task A_neighbours_tone_gives_the_transfer_impedance_until_that_neighbour_goes_off()
    {
        await using var rig = await Rig.StartAsync(
            count: 2, options: new VirtualRackOptions { Load = site => VirtualLoad.Resistor(site == 0 ? 200 : 600) });
        await rig.Lab.Calibrator.CalibrateAsync(
            Rig.Operator, new CalibrationRequest(["V0001", "V0002"]) { Tones = Rig.Tones("10k:1u 11k:1u") });
        var run = await rig.Lab.Experiment.StartAsync(
            Rig.Operator, rig.Request("10k:50u", "11k:50u") with { Uncalibrated = false, Transfer = true });
        await rig.PassAsync(300);
        var live = run.Tracks.Single(each => each.Track is { Kind: TrackKind.Transfer, Module: "V0001" });

        // The virtual body passes on a twentieth of the two sites' mean impedance. The source loses 3 % of its current to 600 Ω.
        var heard = Assert.Single(ToneSummary.Of(live, live.EndRow, 100));
        Assert.Equal(("V0002", 11e3, Confidence.Good), (heard.Tone.SourceModule, heard.Tone.FrequencyHz, heard.Confidence));
        Assert.Equal(20, heard.MeanOhms.Magnitude, 0.02);
        TestContext.Current.TestOutputHelper!.WriteLine($"Transfer impedance: {heard.MeanOhms.Magnitude:0.0000} Ω");
        Assert.Equal(0, double.RadiansToDegrees(heard.MeanOhms.Phase), 10.0);

        rig.Modules[1].IsLeadOff = true;
        await Eventually.Holds(IsSourceOff);
        rig.Modules[1].IsLeadOff = false;
        await Eventually.Holds(() => !IsSourceOff());
        await rig.Modules[1].PowerOffAsync();
        await Eventually.Holds(IsSourceOff);

        bool IsSourceOff() => ToneSummary.Of(live, live.EndRow, 100)[0].Quality.HasFlag(FrameQuality.SourceOff);
    }
}
