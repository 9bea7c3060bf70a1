using System.Numerics;
using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator.Loads;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Runs;

public class MeasurementTests
{
    [Fact]
    public async Task A_calibrated_recording_has_exactly_its_frames_within_a_thousandth_of_the_load()
    {
        const string Tones = "1k:3u 3k:8u 7k:15u 17k:30u 43k:60u 113k:100u 329k:100u 999k:100u";
        await using var rig = await Rig.StartAsync();
        rig.Modules[0].Load = new VirtualLoad(Truth.Cole);
        var request = rig.Request(Tones) with { Uncalibrated = false };
        await Assert.ThrowsAsync<InvalidRequestException>(() => rig.Lab.Experiment.StartAsync(Rig.Operator, request));
        await rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, new CalibrationRequest(["V0001"]) { Tones = Rig.Tones(Tones) });

        await rig.Lab.Experiment.StartAsync(Rig.Operator, request);
        var result = await (await rig.RecordAsync(seconds: 0.7)).Completion;

        var stored = Assert.Single(rig.Read(result).Rows);
        Assert.Equal(Enumerable.Range(0, 700), stored.Select(row => (int)row.Frame));
        Assert.All(stored, row => Assert.Equal(FrameQuality.Virtual, row.Quality));
        Assert.All(stored.Key.Tones.Index(), tone =>
        {
            var meanOhms = stored.Aggregate(Complex.Zero, (sum, row) => sum + row.Ohms[tone.Index]) / 700;
            var ratio = meanOhms / Truth.Cole(tone.Item.FrequencyHz);
            Assert.Equal(1, ratio.Magnitude, 0.001);
            Assert.Equal(0, double.RadiansToDegrees(ratio.Phase), 0.1);
        });
        Assert.Equal(SessionState.Complete, rig.Lab.Sessions.Find(Rig.Reviewer, result.SessionId).State);
    }

    [Fact]
    public async Task The_range_fits_the_signal_and_follows_it_up_through_flagged_clipping()
    {
        await using var rig = await Rig.StartAsync();
        rig.Modules[0].Load = VirtualLoad.Resistor(100);
        var live = (await rig.RunAsync("10k:50u")).Tracks[0];

        // 50 µA rms in 100 Ω is 7.1 mV at its peak, and ten times that in 1 kΩ less the source's share.
        await Eventually.Holds(() => Math.Abs(live.Conditions.RangeV - 0.016) < 1e-6);
        await rig.RecordAsync();
        rig.Modules[0].Load = VirtualLoad.Resistor(1000);
        await Eventually.Holds(() => Math.Abs(live.Conditions.RangeV - 0.128) < 1e-6);
        await rig.PassAsync(100);

        var rows = Assert.Single(rig.Read(await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator)).Rows).ToList();
        Assert.Equal(rows.Count - 1, rows[^1].Frame);
        Assert.Contains(rows, row => row.Quality.HasFlag(FrameQuality.Clipped));
        Assert.Equal(FrameQuality.Virtual | FrameQuality.Uncalibrated, rows[^1].Quality);
        Assert.InRange(rows[^1].Ohms[0].Magnitude, 900, 1000);
    }

    [Fact]
    public async Task A_change_of_tones_starts_a_new_track_after_a_pause_that_is_no_loss()
    {
        await using var rig = await Rig.StartAsync();
        await rig.RunAsync("10k:50u");
        await rig.RecordAsync();
        await rig.PassAsync(50);

        await rig.Lab.Experiment.ChangeAsync(Rig.Operator, rig.Request("20k:50u 30k:50u"));
        rig.Lab.Experiment.Mark(Rig.Operator, "cuff on");
        await rig.PassAsync(50);
        var result = await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator);

        var (rows, events) = rig.Read(result);
        Assert.Equal([[10e3], [20e3, 30e3]], rows.Select(track => track.Key.Tones.Select(tone => tone.FrequencyHz)));
        Assert.Equal(
            rows.Last().First().Frame - rows.First().Last().Frame - 1,
            events.Where(each => each.Kind == SessionEventKind.Pause).Sum(pause => pause.DurationMs));
        Assert.Equal(0, result.LostFrames);
        Assert.Equal(2, events.Count(each => each.Kind == SessionEventKind.Settings));
        Assert.Contains(events, each => each is { Kind: SessionEventKind.Mark, Text: "cuff on", Author: "operator-1" });
    }

    [Fact]
    public async Task A_surge_is_marked_and_the_measurement_carries_on_by_itself()
    {
        await using var rig = await Rig.StartAsync();
        var run = await rig.RunAsync("10k:50u");
        await rig.RecordAsync();
        await rig.PassAsync(30);

        rig.Modules[0].Surge();
        await rig.PassAsync(700);
        var (tracks, events) = rig.Read(await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator));

        var rows = Assert.Single(tracks).ToList();
        Assert.Equal(rows.Count - 1, rows[^1].Frame);
        Assert.Equal(
            rows.First(row => row.Quality.HasFlag(FrameQuality.Surge)).Frame,
            Assert.Single(events, each => each.Kind == SessionEventKind.Surge).TimeMs);
        Assert.Equal(FrameQuality.None, rows[^1].Quality & FrameQuality.Unusable);
        Assert.Equal(1, rows[^1].Ohms[0].Magnitude / rows[0].Ohms[0].Magnitude, 0.03);
        Assert.Null(run.EndReason);
    }

    [Fact]
    public async Task A_raw_capture_holds_the_tone_at_its_amplitude()
    {
        await using var rig = await Rig.StartAsync();
        rig.Modules[0].Load = VirtualLoad.Resistor(100);
        await rig.RunAsync("10k:50u");

        var capture = await rig.Lab.Experiment.CaptureAsync(Rig.Reviewer, "V0001", channel: 1);

        Assert.Equal(2e6, capture.SampleRateHz);
        Assert.Equal(Math.Sqrt(2) * 50e-6 * 100, capture.Volts.Max(), 3e-4);
    }
}
