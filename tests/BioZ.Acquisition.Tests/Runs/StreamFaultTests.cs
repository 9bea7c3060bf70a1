using System.Diagnostics;
using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Tests.Calibration;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator.Loads;
using BioZ.Impedance;
using BioZ.Lxi.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Runs;

public class StreamFaultTests
{
    [Fact]
    public async Task A_dropped_stream_resumes_with_no_frame_lost_or_repeated()
    {
        await using var rig = await Rig.StartAsync();
        await rig.RunAsync("10k:50u");
        var recording = await rig.RecordAsync(seconds: 1);
        while (!recording.Completion.IsCompleted)
        {
            rig.Modules[0].DropStreams();
            await Task.Delay(137);
        }

        var result = await recording.Completion;
        Assert.Equal(Enumerable.Range(0, 1000), Assert.Single(rig.Read(result).Rows).Select(row => (int)row.Frame));
        Assert.Equal(0, result.LostFrames);
    }

    [Fact]
    public async Task Frames_that_never_came_are_a_gap_of_exactly_their_length()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        await rig.RunAsync("10k:50u");
        await rig.RecordAsync();
        await rig.PassAsync(50);
        var (packets, withheld) = (0, 0);
        rig.Proxies[0].EditPacket = packet =>
        {
            withheld += ++packets <= 3 ? PacketHeader.Read(packet).FrameCount : 0;
            return packets <= 3 ? [] : packet;
        };
        await Eventually.Holds(() => packets > 6);
        await rig.PassAsync(50);

        var result = await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator);
        var (tracks, events) = rig.Read(result);
        var frames = Assert.Single(tracks).Select(row => (int)row.Frame).ToList();
        var gap = Assert.Single(events, each => each.Kind == SessionEventKind.Gap);
        Assert.Equal(Enumerable.Range((int)gap.TimeMs, withheld), Enumerable.Range(0, frames[^1]).Except(frames));
        Assert.Equal((withheld, withheld), (gap.DurationMs, result.LostFrames));
    }

    [Fact]
    public async Task Behind_a_slow_link_a_mark_keeps_its_true_time_and_one_alarm_and_every_gap_name_the_link()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        var run = await rig.RunAsync("10k:50u");
        await rig.RecordAsync();
        var sinceStart = Stopwatch.StartNew();
        rig.Lab.Experiment.Mark(Rig.Operator, "first");
        rig.Proxies[0].MegabitsPerS = 25;
        await Eventually.Holds(() => run.LostFrames > 0);

        var trueMs = sinceStart.Elapsed.TotalMilliseconds;
        rig.Lab.Experiment.Mark(Rig.Operator, "second");
        rig.Proxies[0].MegabitsPerS = double.PositiveInfinity;
        var events = rig.Read(await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator)).Events.ToLookup(each => each.Kind);

        Assert.Equal(trueMs, events[SessionEventKind.Mark].Last().TimeMs - events[SessionEventKind.Mark].First().TimeMs, 100.0);
        Assert.Matches("^The network link is too slow .* V0001.* 64 Mbit/s", Assert.Single(rig.Lab.Alarms.Open).Text);
        Assert.Single(events[SessionEventKind.Alarm]);
        Assert.Contains("link was too slow", Assert.Single(events[SessionEventKind.Gap].Select(gap => gap.Text).Distinct()));
    }

    [Fact]
    public async Task A_module_whose_calibration_was_retired_while_it_was_out_is_resumed_only_with_another()
    {
        await using var rig = await Rig.StartAsync(count: 2, throughProxies: true);
        var calibrating = new CalibrationRequest(["V0001"]) { Tones = Rig.Tones("10k:1u") };
        var older = Assert.Single(await rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, calibrating));
        var newer = await rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, calibrating with { Modules = ["V0001", "V0002"] });
        var run = await rig.Lab.Experiment.StartAsync(
            Rig.Operator, rig.Request("10k:20u", "10k:20u") with { Uncalibrated = false, SeparateSamples = true });

        await DropAndRetireAsync(newer.Single(each => each.SerialNumber == "V0001").Id);
        await rig.Lab.Experiment.ResumeAsync(Rig.Operator);
        Assert.Equal(older.Id, run.Tracks.Single(live => live.Track.Module == "V0001").Track.CalibrationId);

        await DropAndRetireAsync(older.Id);
        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() => rig.Lab.Experiment.ResumeAsync(Rig.Operator));
        Assert.StartsWith("V0001 has no valid calibration", refusal.Message);

        async Task DropAndRetireAsync(long id)
        {
            rig.Proxies[0].EditPacket = packet => [0, .. packet[1..]];
            await Eventually.Holds(() => run.Dropouts.Count == 1);
            rig.Proxies[0].EditPacket = packet => packet;
            new CalibrationDesk(rig.Lab).Retire(CalibrationBench.Admin, id, "A test.", asWrong: false);
        }
    }

    [Theory]
    [InlineData(0, "not BZS1")]
    [InlineData(7, "channel")]
    [InlineData(17, "frame count")]
    [InlineData(20, "samples a frame")]
    [InlineData(23, "samples per frame")]
    [InlineData(44, "sequence number leaps")]
    public async Task A_malformed_packet_ends_that_link_with_its_cause_and_harms_no_other(int offset, string cause)
    {
        await using var rig = await Rig.StartAsync(count: 2, throughProxies: true);
        var run = await rig.RunAsync("10k:20u", "11k:20u");
        await rig.RecordAsync();
        rig.Proxies[0].EditPacket = packet => [.. packet[..offset], 0x7F, .. packet[(offset + 1)..]];
        await Eventually.Holds(() => !rig.Modules[0].Output.IsOn && rig.Lab.Alarms.Open.Count > 0);
        await rig.PassAsync(100);

        var (tracks, events) = rig.Read(await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator));
        var healthy = tracks.Single(track => track.Key.Module == "V0002").ToList();
        var gap = Assert.Single(events, each => each.Kind == SessionEventKind.Gap);
        Assert.Contains(cause, run.Dropouts["V0001"]);
        Assert.Contains(cause, gap.Text);
        Assert.Equal(("V0001", healthy.Count), (gap.Module, gap.TimeMs + gap.DurationMs));
        Assert.Equal(healthy.Count - 1, healthy[^1].Frame);
        Assert.True(rig.Modules[1].Output.IsOn);
    }

    [Fact]
    public async Task A_run_can_be_recorded_after_a_module_that_dropped_out_is_forgotten()
    {
        await using var rig = await Rig.StartAsync(count: 2);
        var run = await rig.RunAsync("10k:20u", "11k:20u");
        await rig.Modules[0].PowerOffAsync();
        await Eventually.Holds(() => run.Events.Any(each => each.Kind == SessionEventKind.Alarm));
        await Eventually.Holds(() => rig.Lab.Directory.Find("V0001").Problem is not null);
        rig.Lab.Modules.Forget(Rig.Operator, "V0001");

        var result = await (await rig.RecordAsync(seconds: 0.1)).Completion;

        Assert.Equal((100, 100), (Assert.Single(rig.Read(result).Rows).Count(), result.LostFrames));
    }

    [Fact]
    public async Task Each_dropout_is_logged_and_can_be_resumed_the_moment_that_it_shows()
    {
        await using var rig = await Rig.StartAsync(count: 2, throughProxies: true);
        var run = await rig.RunAsync("10k:20u", "11k:20u");
        rig.Proxies[0].CommandDelay = TimeSpan.FromMilliseconds(40);
        for (var time = 0; time < 2; time++)
        {
            rig.Proxies[0].EditPacket = packet => [0, .. packet[1..]];
            await Eventually.Holds(() => run.Dropouts.Count == 1);
            rig.Proxies[0].EditPacket = packet => packet;

            await rig.Lab.Experiment.ResumeAsync(Rig.Operator);
            Assert.Equal((0, true), (run.Dropouts.Count, rig.Modules[0].Output.IsOn));
        }

        Assert.Equal(2, (await rig.AuditAsync()).Count(entry => entry.Action == "run.drop"));
    }

    [Fact]
    public async Task A_module_that_fails_on_its_way_back_in_drops_out_again_and_the_others_go_on()
    {
        await using var rig = await Rig.StartAsync(count: 2, throughProxies: true);
        var run = await rig.RunAsync("10k:20u", "11k:20u");
        rig.Proxies[0].EditPacket = packet => [0, .. packet[1..]];
        await Eventually.Holds(() => run.Dropouts.Count == 1);

        await Assert.ThrowsAsync<IOException>(() => rig.Lab.Experiment.ResumeAsync(Rig.Operator));
        await Eventually.Holds(() => run.Dropouts.Count == 1);
        Assert.Equal((null, false, true), (run.EndReason, rig.Modules[0].Output.IsOn, rig.Modules[1].Output.IsOn));

        rig.Proxies[0].EditPacket = packet => packet;
        await rig.Lab.Experiment.ResumeAsync(Rig.Operator);
        Assert.Equal((0, true), (run.Dropouts.Count, rig.Modules[0].Output.IsOn));
    }

    [Fact]
    public async Task Clipping_that_arrives_during_a_change_of_tones_does_not_end_the_run()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        rig.Modules[0].Load = VirtualLoad.Resistor(100);
        var run = await rig.RunAsync("10k:50u");
        var (cable, oldCounter, isWriting) = (rig.Proxies[0], 0u, false);
        cable.EditPacket = packet =>
        {
            var header = PacketHeader.Read(packet);
            oldCounter = oldCounter == 0 ? header.SettingsCounter : oldCounter;
            if (isWriting)
            {
                var late = header with { Status = PacketStatus.OutputOn | PacketStatus.Clipped, SettingsCounter = oldCounter };
                late.Write(packet);
            }

            return packet;
        };
        cable.EditCommand = line =>
        {
            isWriting = line.Contains(":CLE;", StringComparison.Ordinal);
            Thread.Sleep(isWriting ? 200 : 0);
            isWriting = false;
            return line;
        };
        await rig.PassAsync(50);

        await rig.Lab.Experiment.ChangeAsync(Rig.Operator, rig.Request("20k:50u"));

        Assert.Equal((null, 20e3), (run.EndReason, rig.Modules[0].Output.Tones[0].FrequencyHz));
    }

    [Fact]
    public async Task A_restarted_module_stays_off_until_a_person_resumes_it_and_its_absence_is_a_gap()
    {
        await using var rig = await Rig.StartAsync(count: 2);
        var run = await rig.RunAsync("10k:20u", "11k:20u");
        await rig.RecordAsync();
        await rig.PassAsync(50);
        var witness = new OutputWitness(rig.Modules.Take(1));

        await rig.Modules[0].RebootAsync();
        await Eventually.Holds(() => run.Events.Any(each => each.Kind == SessionEventKind.Alarm));
        await Eventually.Holds(() => rig.Lab.Interlock.Status().Unknown.Count == 0);
        await rig.Lab.Experiment.ChangeAsync(Rig.Operator, rig.Request("10k:20u", "11k:20u"));
        Assert.Equal(0, witness.SwitchOns);

        await rig.Lab.Experiment.ResumeAsync(Rig.Operator);
        await rig.PassAsync(100);
        var (tracks, events) = rig.Read(await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator));
        var frames = tracks.Single(track => track.Key.Module == "V0001").Select(row => (int)row.Frame).ToList();
        var gap = Assert.Single(events, each => each.Kind == SessionEventKind.Gap);
        Assert.Equal(Enumerable.Range((int)gap.TimeMs, (int)gap.DurationMs), Enumerable.Range(0, frames[^1]).Except(frames));
        Assert.Empty(run.Dropouts);
    }
}
