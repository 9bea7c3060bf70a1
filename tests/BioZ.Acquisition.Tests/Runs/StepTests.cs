using System.Buffers.Binary;
using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Setup;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator;
using BioZ.Impedance;
using BioZ.Impedance.Planning;
using BioZ.Lxi.Modules;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Runs;

public class StepTests
{
    private static readonly SteppedSweep ThreeSteps = new(10e3, 90e3, 3);

    [Fact]
    public async Task A_scan_stores_a_track_for_each_pattern_and_reads_a_known_ring_truly_also_when_recomputed()
    {
        await using var rig = await Readout.RigOf(VirtualModel.Q4, VirtualModel.M1);
        var (module, tones) = ($"{rig.AddressOf(0)}", Rig.Tones("21k:100u 163k:400u"));
        var calibration = Assert.Single(await rig.Lab.Calibrator.CalibrateAsync(
            Rig.Operator, new CalibrationRequest([module]) { Tones = tones, Channels = [1] }));
        var scan = new ElectrodeScan([.. Enumerable.Range(1, 4).Select(ElectrodePattern.InRow)]);

        var tracks = await rig.StoreAsync(new RunRequest([new SiteRequest(module) { Scan = scan }], tones), 0.5);

        Assert.Equal(scan.Patterns, tracks.OrderBy(track => track.Key.ScanStep).Select(track => track.Key.Electrodes));
        Assert.All(tracks, track =>
        {
            var (drive, drain, plus, minus) = track.Key.Electrodes!;
            Assert.InRange(
                track.ErrorPercent(hertz => rig.Modules[0].TrueTransferOhms(hertz, new(drive, drain), new(plus, minus))), 0, 0.1);
            Assert.Equal((0, 1000.0 / (8 * 70)), (track.First().Frame, track.Key.RateHz));
            Assert.All(track, row => Assert.Equal(FrameQuality.Virtual, row.Quality));
        });
        var live = Assert.Single(rig.Lab.Experiment.Run!.Scans);
        Assert.All(live.Values, value => Assert.InRange(value!.SettlingFrames, 15, 25));
        Assert.Contains("\"sourcePlus\":13", (await rig.AuditAsync()).Single(entry => entry.Action == "run.start").Details);
        Assert.Equal(scan.CalibratedPassFrames(), rig.Lab.Experiment.Run.Plan.PassFrames);

        // 16 resistors of 100 Ω. Across the ring the current splits in halves; across one resistor a sixteenth goes the long way.
        Dictionary<ElectrodePattern, double> trueOhms = new()
        {
            [new(1, 9, 2, 3)] = 50,
            [new(1, 2, 5, 6)] = -6.25,
            [new(1, 9, 2, 8)] = 300,
            [new(1, 9, 1, 9)] = 400,
        };
        var site = new SiteRequest(module) { Scan = new ElectrodeScan([.. trueOhms.Keys]) };
        var run = await rig.Lab.Experiment.StartAsync(
            Rig.Operator, "scan the ring", new RunRequest([site], tones) { RingOhms = 100 }, isLeadTest: true);
        await Eventually.Holds(() => run.Scans[0].Passes > 0);

        // No operator can record the ring, so this goes round the operation that refuses it.
        var recording = await run.Recordings.StartAsync(Rig.Operator, new(), 10);
        var measured = await recording.Completion;
        await rig.Lab.Experiment.FinishAsync(Rig.Operator);
        rig.Lab.Calibrations.Add(Rig.Operator, new CalibrationRecord
        {
            ModuleKey = calibration.ModuleKey,
            SerialNumber = calibration.SerialNumber,
            Firmware = calibration.Firmware,
            Channel = 1,
            TemperatureC = calibration.TemperatureC,
            Person = calibration.Person,
            CreatedUtc = calibration.CreatedUtc,
            ResultJson = calibration.ResultJson,
        });
        var recomputed = new SessionRecomputer(rig.Folder, rig.Lab.Sessions, rig.Lab.Audit, TimeProvider.System)
            .Recompute(Rig.Operator, measured.SessionId, []);

        var ring = rig.Read(measured).Rows.Concat(rig.Read(measured with { SessionId = recomputed }).Rows).ToList();
        Assert.Equal(8, ring.Count);
        Assert.All(ring, track => Assert.InRange(track.ErrorPercent(_ => trueOhms[track.Key.Electrodes!]), 0, 0.1));
    }

    [Fact]
    public async Task Sweeps_on_one_body_take_turns_and_a_steady_neighbour_loses_no_frame()
    {
        await using var rig = await Rig.StartAsync(3);
        var witness = new OutputWitness(rig.Modules);
        var sweep = ThreeSteps with { ShareOfLimit = 0.8 };
        var request = Readout.Uncalibrated(
            new SiteRequest("V0001") { Sweep = sweep }, new SiteRequest("V0002") { Sweep = sweep },
            new SiteRequest("V0003") { Tones = Rig.Tones("30k:90u") });

        var tracks = (await rig.StoreAsync(request, 0.4)).OrderBy(track => track.Key.Module).ToList();

        Assert.Equal([1, 1, 400], tracks.Select(track => track.Count()));
        Assert.Equal([10e3, 31e3, 90e3], tracks[0].Key.Tones.Select(tone => tone.FrequencyHz));
        Assert.Equal(double.Hypot(0.8, 0.3), witness.HighestShare, 1e-9);
        Assert.Equal(witness.HighestShare, rig.Lab.Experiment.Run!.Plan.ShareOfLimit, 1e-9);

        // On separate samples they go side by side, and their currents add.
        var switchOns = witness.SwitchOns;
        await Assert.ThrowsAsync<SafetyRefusalException>(
            () => rig.Lab.Experiment.StartAsync(Rig.Operator, request with { SeparateSamples = true }));
        Assert.Equal(switchOns, witness.SwitchOns);
    }

    [Fact]
    public async Task A_step_without_steady_frames_has_no_value_and_a_sweep_cut_short_keeps_its_steps()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        var isSecondStep = false;
        rig.Proxies[0].EditCommand = line =>
        {
            isSecondStep = line.Contains(":TONE ", StringComparison.Ordinal)
                ? line.Contains(":TONE 30000,", StringComparison.Ordinal)
                : isSecondStep;
            return line;
        };
        rig.Proxies[0].EditPacket = packet =>
        {
            var flags = packet.AsSpan(18);
            BinaryPrimitives.WriteUInt16LittleEndian(
                flags,
                (ushort)(BinaryPrimitives.ReadUInt16LittleEndian(flags) | (isSecondStep ? (int)PacketStatus.Settling : 0)));
            return packet;
        };
        var run = await rig.Lab.Experiment.StartAsync(
            Rig.Operator, Readout.Uncalibrated(new SiteRequest("V0001") { Sweep = ThreeSteps }));
        var recording = await rig.RecordAsync();
        await Eventually.Holds(() => run.Tracks[0].EndRow > 0 && isSecondStep);
        rig.Lab.Interlock.Stop(Rig.Operator);

        var (tracks, events) = rig.Read(await recording.Completion);

        var rows = Assert.Single(tracks).ToList();
        Assert.Equal(
            ["+-+", "+--"], rows.Select(row => string.Concat(row.Ohms.Select(ohms => double.IsNaN(ohms.Real) ? '-' : '+'))));
        Assert.All(rows, row => Assert.True(row.Quality.HasFlag(FrameQuality.Incomplete)));
        Assert.Contains(
            events, each => each.Kind == SessionEventKind.Gap && each.Text.StartsWith("Step 2", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_scan_stopped_after_the_sessions_length_but_within_its_pass_is_not_called_whole()
    {
        await using var rig = await Readout.RigOf(VirtualModel.Q4);
        var site = new SiteRequest($"{rig.AddressOf(0)}") { Tones = Rig.Tones("11k:10u"), Scan = ElectrodeScan.Adjacent(16) };
        var run = await rig.Lab.Experiment.StartAsync(Rig.Operator, Readout.Uncalibrated(site));
        var recording = await rig.RecordAsync(0.01);
        var after = run.NowFrame + 200;
        await Eventually.Holds(() => run.Scans[0].Values.Count(value => value?.Frame > after) > 1);
        rig.Lab.Interlock.Stop(Rig.Operator);

        var result = await recording.Completion;

        var (tracks, events) = rig.Read(result);
        Assert.InRange(tracks.Count, 1, 207);
        Assert.Equal("Stopped by operator-1.", result.Failure);
        Assert.Contains(events, each => each.Text == "The run ended. Stopped by operator-1.");
    }

    [Fact]
    public async Task What_cannot_be_stepped_is_refused_before_any_current()
    {
        await using var rig = await Readout.RigOf(VirtualModel.Q4);
        var witness = new OutputWitness(rig.Modules);
        var site = new SiteRequest($"{rig.AddressOf(0)}");
        var (tones, scan) = (Rig.Tones("11k:10u"), ElectrodeScan.Adjacent(16));
        (string Cause, RunRequest Request)[] refused =
        [
            ("no steady site", Readout.Uncalibrated(site with { Sweep = ThreeSteps }, site with { Channel = 2, Tones = tones })),
            ("Give one of them", Readout.Uncalibrated(site with { Sweep = ThreeSteps, Tones = tones })),
            ("its own patterns", Readout.Uncalibrated(site with { Sweep = ThreeSteps, Scan = scan })),
            ("steady tones", Readout.Uncalibrated(site with { Sweep = ThreeSteps }) with { Transfer = true }),
            ("steady tones", Readout.Uncalibrated(site with { Sweep = ThreeSteps }) with { CompensateCarrier = true }),
            ("not there", Readout.Uncalibrated(site with { Tones = tones, Scan = ElectrodeScan.Adjacent(17) })),
            ("1 to 64 tones", Readout.Uncalibrated(site with { Scan = scan })),
            ("band", Readout.Uncalibrated(site with { Sweep = ThreeSteps with { ToHz = 2e6 } })),
            ("110.0 %", Readout.Uncalibrated(site with { Sweep = ThreeSteps with { CurrentA = 110e-6 } })),
            ("no valid calibration", new RunRequest([site with { Sweep = ThreeSteps }], [])),
        ];
        foreach (var (cause, request) in refused)
        {
            var refusal = await Assert.ThrowsAnyAsync<Exception>(() => rig.Lab.Experiment.StartAsync(Rig.Operator, request));
            Assert.Contains(cause, refusal.Message);
        }

        Assert.Equal(0, witness.SwitchOns);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(16)]
    public async Task The_lead_test_names_a_broken_lead(int? broken)
    {
        await using var rig = await Readout.RigOf(VirtualModel.Q4);
        rig.Modules[0].BrokenLead = broken;
        var wasOnSubject = false;
        rig.Modules[0].OutputChanged += output => wasOnSubject |= output is { IsOn: true, IsOnFixture: false };

        var testing = new LeadTest(rig.Lab).RunAsync(Rig.Operator, $"{rig.AddressOf(0)}");
        await Eventually.Holds(() => rig.Lab.Experiment.Run is not null);
        Assert.Contains("fixture", (await Assert.ThrowsAsync<InvalidRequestException>(() => rig.RecordAsync())).Message);
        var diagnosis = await testing;

        // Started again, it would measure the ring while it looked like a run on the subject.
        await Assert.ThrowsAsync<InvalidRequestException>(
            () => rig.Lab.Experiment.StartAsync(Rig.Operator, rig.Lab.Experiment.Run!.Plan.Request));

        Assert.Equal(
            broken is null ? "All 16 leads are sound." : $"Lead {broken} is broken. Check its plug, or replace it.",
            diagnosis.Verdict);
        Assert.Equal((broken is null, false, false), (diagnosis.Passed, wasOnSubject, rig.Modules[0].Output.IsOn));
        Assert.DoesNotContain(rig.Lab.Alarms.Open, alarm => alarm.Text.Contains("lead is off", StringComparison.Ordinal));
        await rig.RunAsync("11k:10u");
        Assert.False(rig.Modules[0].Output.IsOnFixture);
    }
}
