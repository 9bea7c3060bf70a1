using BioZ.Acquisition.Live;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance.Calibration;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Instruments.Modules.Samples;
using BioZ.Instruments.Modules.Steps;
using BioZ.Lxi;
using BioZ.Lxi.Modules;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;
using Microsoft.Extensions.Time.Testing;

namespace BioZ.Acquisition.Tests.Runs;

/// <summary>The sample path without sockets, on packets written here.</summary>
public class ChannelChainTests
{
    private static readonly ModuleFacts Module = new("S1", new DeviceIdentity("Test", "T", "S1", "1"), new ModuleDescription
    {
        Channels = [new("impedance", 100, 16, [0.032768]), new("ecg", 2, 16, [0.032768])],
        StreamPort = 1,
    });

    private static readonly PacketHeader First = new()
    {
        FrameNumber = 1_000_000,
        Sequence = 1,
        FrameCount = 10,
        SamplesPerFrame = 100,
        VoltsPerCode = 1e-6f,
        Status = PacketStatus.OutputOn | PacketStatus.ClockLocked,
    };

    private readonly RunClock _clock = new(new FakeTimeProvider()) { AlignsByFrameNumber = true };

    [Fact]
    public async Task An_undersampled_tone_gives_volts_over_amperes_and_packets_allocate_nothing()
    {
        // 187 kHz at 100 kS/s is mirrored into bin 13. 10 mV at -30° over 10 µA rms at +15° is 707.1 Ω at -45°.
        await using var rig = await Rig.StartAsync();
        var chain = Chain(rig, channel: 1, new SitePlan(Module, 1, [new Tone(187e3, 10e-6, 15)], [], null, null));
        int[] codes = [.. Enumerable.Range(0, 1000)
            .Select(k => (int)Math.Round(1e4 * Math.Cos((2 * Math.PI * 187 * k / 100) - (Math.PI / 6))))];
        chain.Take(First, codes);

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var packet = 1; packet <= 1000; packet++)
        {
            chain.Take(Later(packet), codes);
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 999);
        var (live, ohms) = (LiveOf(chain).Single(), new float[2]);
        live.Read(live.EndRow - 1, ohms, new FrameQuality[1]);
        Assert.Equal(500, ohms[0], 0.05);
        Assert.Equal(-500, ohms[1], 0.05);
    }

    [Fact]
    public async Task A_heard_tone_follows_what_its_source_delivers_without_allocating_and_is_flagged_until_that_is_known()
    {
        await using var rig = await Rig.StartAsync();
        var context = new ChainContext(new RunTracks(_clock, rig.Lab.Alarms).AddSource(), HasSeveralModules: true, () => true);
        var chain = new ChannelChain(Module, 1, speaksForModule: true, context, (_, _) => { });
        var curve = new CalibrationCurve([0.032768], [new(13e3, true, Correction.None, [1])]);
        var record = new CalibrationRecord { ModuleKey = "", SerialNumber = "S1", Firmware = "1", Person = "", ResultJson = "" };
        var calibration = new UsableCalibration(record, new CompensatedCalibration(new(curve, 0), []));
        var site = new SitePlan(Module, 1, [], [new TrackTone(13e3, 10e-6, 0, "S2")], null, calibration);
        chain.Arm(site, 0, GapCause.Reconfigured);
        int[] codes = [.. Enumerable.Range(0, 1000).Select(k => (int)Math.Round(7071 * Math.Cos(2 * Math.PI * 13 * k / 100)))];
        var (live, share) = (LiveOf(chain).Single(), context.Shares.Of(site.Heard)[0]);
        chain.Take(First, codes);
        Assert.Equal(FrameQuality.Uncalibrated, ToneSummary.Of(live, live.EndRow, 1)[0].Quality);

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var packet = 1; packet <= 1000; packet++)
        {
            share.Value = 1 - (packet / 5000.0);
            chain.Take(Later(packet), codes);
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 999);
        var heard = ToneSummary.Of(live, live.EndRow, 1)[0];
        Assert.Equal((FrameQuality.None, 625), (heard.Quality, Math.Round(heard.MeanOhms.Real)));
    }

    [Fact]
    public async Task A_step_averages_only_its_own_steady_frames_and_its_packets_allocate_nothing()
    {
        await using var rig = await Rig.StartAsync();
        var site = new SitePlan(Module, 1, [new Tone(13e3, 10e-6)], [], null, null) { Sweep = new SteppedSweep() };
        var chain = Chain(rig, channel: 1, site);
        var mean = chain.Step = new StepMean(
            new Demodulator(site.NewTrack(1, TrackKind.Impedance), 100, null), new StepTiming(995, SettleFrames: 10), 5);
        int[] right = [.. Enumerable.Range(0, 1000).Select(k => (int)Math.Round(7071 * Math.Cos(2 * Math.PI * 13 * k / 100)))];
        var (wrong, own) = (new int[1000], new Func<int, PacketHeader>(packet => Later(packet) with { SettingsCounter = 6 }));
        chain.Take(First with { SettingsCounter = 4 }, wrong);
        chain.Take(own(1) with { Status = PacketStatus.ClockLocked }, wrong);
        chain.Take(own(2) with { Status = First.Status | PacketStatus.Settling }, wrong);
        chain.Take(own(3), wrong);
        chain.Take(own(4), right);

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var packet = 5; packet < 103; packet++)
        {
            chain.Take(own(packet), right);
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 97);
        Assert.False(mean.Done.IsCompleted);
        chain.Take(own(103), [.. right[..500], .. wrong[..500]]);
        Assert.Equal((true, 20), (mean.Done.IsCompleted, mean.SettlingFrames));
        Assert.Equal(500, mean.Ohms[0], 0.05);
    }

    [Fact]
    public async Task A_baseband_channel_gives_every_sample_in_volts_with_the_output_off()
    {
        await using var rig = await Rig.StartAsync();
        var chain = Chain(rig, channel: 2, site: null);

        chain.Take(First with { Channel = 2, FrameCount = 2, SamplesPerFrame = 2, Status = PacketStatus.None }, [1, -2, 3, 4000]);

        var (live, volts) = (LiveOf(chain).Single(), new float[5]);
        live.Read(live.EndRow - 5, volts, new FrameQuality[5]);
        Assert.Equal(("ecg", 2000), (live.Track.Signal, live.Track.RateHz));
        Assert.Equal([double.NaN, 1, -2, 3, 4000], volts.Select(value => Math.Round(1e6 * value)));
    }

    [Theory]
    [InlineData(-5000)]
    [InlineData(37_000)]
    public void Clocks_that_step_a_frame_apart_are_lined_up_again_and_time_never_runs_backwards(long stepMs)
    {
        var (one, other) = (_clock.Join("S1", First, 0), _clock.Join("S2", First with { Sequence = 501 }, 0));
        var start = one.Place(First, out _, out _);
        Assert.Equal(start, other.Place(First with { Sequence = 501 }, out _, out var isAligned));
        Assert.True(isAligned);

        Assert.Equal(start + 10, one.Place(Later(1, stepMs), out _, out isAligned));
        Assert.False(isAligned);

        // The other module's frame of the same number is one sample frame earlier in its sequence.
        Assert.Equal(start + 11, other.Place(Later(1, stepMs + 1) with { Sequence = 511 }, out var skipped, out isAligned));
        Assert.Equal((1, true), (skipped, isAligned));
    }

    [Theory]
    [InlineData(-200, 0, 2)]
    [InlineData(200, 0, 2)]
    [InlineData(0, 2200, 62)]
    [InlineData(-50, 2200, 32)]
    public void The_present_follows_a_modules_crystal_for_ten_minutes_and_not_the_delay_of_its_packets(
        double crystalPpm, double delayMs, double allowedMs)
    {
        var time = new FakeTimeProvider();
        var clock = new RunClock(time);
        var timeline = clock.Join("S1", First, 0);
        var (startFrame, startedAt, framesPerMs) = (clock.NowFrame, time.GetUtcNow(), 1 + (1e-6 * crystalPpm));

        for (var packet = 1; packet <= 60_000; packet++)
        {
            time.SetUtcNow(startedAt.AddMilliseconds((10 * packet / framesPerMs) + Math.Min(delayMs, 3 * packet)));
            timeline.Place(Later(packet), out _, out _);
        }

        Assert.Equal(startFrame + (framesPerMs * (time.GetUtcNow() - startedAt).TotalMilliseconds), clock.NowFrame, allowedMs);
    }

    [Theory]
    [InlineData(0.2, 0, 1, nameof(Bottleneck.Link))]
    [InlineData(0, 0, 1, nameof(Bottleneck.Link))]
    [InlineData(0.2, 300, 1, nameof(Bottleneck.Host))]
    [InlineData(-0.2, 0, 1, nameof(Bottleneck.None))]
    [InlineData(0, 0, 0, nameof(Bottleneck.None))]
    public void A_late_stream_is_too_slow_only_if_it_flows_and_does_not_catch_up(
        double lateMsPerMs, double backlogMs, int packetsPerMs, string expected)
    {
        var pace = new StreamPace();
        for (var nowMs = 0; nowMs < 3000; nowMs += 20)
        {
            pace.Observe(nowMs, 1500 + (lateMsPerMs * nowMs), packetsPerMs * nowMs, () => backlogMs);
        }

        Assert.Equal(expected, $"{pace.Bottleneck}");
        pace.Observe(3000, lateMs: 20, packets: 3000, () => 0);
        Assert.Equal(Bottleneck.None, pace.Bottleneck);
    }

    [Fact]
    public void One_modules_channels_share_their_frames_however_late_their_first_packets_come()
    {
        var time = new FakeTimeProvider();
        var clock = new RunClock(time);
        var impedance = clock.Join("S1", First, 0);
        time.Advance(TimeSpan.FromMilliseconds(30));
        var ecg = clock.Join("S1", First with { Channel = 2, FrameCount = 4 }, 0);

        Assert.Equal(impedance.Place(Later(1), out _, out _), ecg.Place(Later(1) with { Channel = 2 }, out _, out _));
    }

    [Fact]
    public void A_module_that_joins_before_its_clock_locks_is_placed_at_the_present_not_by_its_frame_number()
    {
        var start = _clock.Join("S1", First, 0).Place(First, out _, out _);
        var unlocked = Later(0, stepMs: 4000) with { Status = PacketStatus.None };

        Assert.Equal(start, _clock.Join("S2", unlocked, 0).Place(unlocked, out _, out _));
    }

    [Fact]
    public async Task A_packet_from_two_changes_ago_is_not_demodulated_with_later_tones()
    {
        await using var rig = await Rig.StartAsync();
        var chain = Chain(rig, channel: 1, Site(10e3));
        chain.Arm(Site(20e3), fromCounter: 10, GapCause.Reconfigured);
        var second = LiveOf(chain).Single();
        chain.Arm(Site(30e3), fromCounter: 20, GapCause.Reconfigured);

        chain.Take(First with { SettingsCounter = 9 }, new int[1000]);
        Assert.Equal(0, second.EndRow);

        chain.Take(Later(1) with { SettingsCounter = 11 }, new int[1000]);
        Assert.Equal(chain.ReceivedEnd, second.EndRow);

        static SitePlan Site(double hertz) => new(Module, 1, [new Tone(hertz, 10e-6)], [], null, null);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 0)]
    public async Task A_carrier_is_not_subtracted_once_its_settings_have_been_replaced(bool isReplaced, int expectedRequests)
    {
        await using var rig = await Rig.StartAsync();
        var (site, requests) = (new SitePlan(Module, 1, [new Tone(13e3, 10e-6)], [], null, null), 0);
        var context = new ChainContext(new RunTracks(_clock, rig.Lab.Alarms).AddSource(), false, () => true);
        var chain = new ChannelChain(Module, 1, speaksForModule: true, context, (_, _) => { }, (_, _, _) => requests++);
        chain.Arm(site with { CompensatesCarrier = true }, 0, GapCause.Reconfigured);
        chain.Take(First, new int[1000]);
        chain.Take(Later(1), new int[1000]);
        if (isReplaced)
        {
            chain.Arm(site, fromCounter: 10, GapCause.Reconfigured);
        }

        chain.Take(Later(2), new int[1000]);

        Assert.Equal(expectedRequests, requests);
    }

    [Theory]
    [InlineData(false, 4)]
    [InlineData(true, 2)]
    public async Task A_loose_lead_that_a_scan_meets_in_every_pass_is_one_event(bool isScan, int expectedEvents)
    {
        await using var rig = await Rig.StartAsync();
        var output = new RunTracks(_clock, rig.Lab.Alarms);
        var context = new ChainContext(output.AddSource(), false, () => true) { PassFrames = 100 };
        var chain = new ChannelChain(Module, 1, speaksForModule: true, context, (_, _) => { });
        var site = new SitePlan(Module, 1, [new Tone(13e3, 10e-6)], [], null, null);
        chain.Arm(site with { Scan = isScan ? ElectrodeScan.Adjacent(4) : null }, 0, GapCause.Reconfigured);

        for (var packet = 0; packet < 70; packet++)
        {
            var leadOff = packet is 10 or 20 or 30 or 60 ? PacketStatus.LeadOff : PacketStatus.None;
            chain.Take(Later(packet) with { Status = First.Status | leadOff }, new int[1000]);
        }

        Assert.Equal(expectedEvents, output.Events.Count(each => each.Kind == SessionEventKind.Alarm));
    }

    [Fact]
    public async Task A_clock_step_is_marked_for_a_module_whose_first_input_is_not_in_the_run()
    {
        await using var rig = await Rig.StartAsync();
        var output = new RunTracks(_clock, rig.Lab.Alarms);
        var plan = new RunPlan(new RunRequest([], []), [Module], [], 0, IsSynchronised: true);
        var module = new ModuleChain(
            Module, plan, new ChainContext(output.AddSource(), false, () => true), rig.Lab.Background, CancellationToken.None);
        var ecg = Assert.Single(module.Channels);

        ecg.Take(First, []);
        ecg.Take(Later(1, stepMs: 37_000) with { ClockSteps = 1 }, []);

        Assert.StartsWith("The clock stepped by 37000 ms", Assert.Single(output.Events).Text);
    }

    [Fact]
    public void A_resumed_stream_starts_at_the_slowest_channel_and_repeats_nothing()
    {
        var sequencer = new PacketSequencer(Module.Description);
        sequencer.Accept(Later(1));
        sequencer.Accept(First with { Channel = 2, FrameCount = 4 });

        Assert.Equal(5, sequencer.ResumeFrom);
        Assert.Equal(0, sequencer.Accept(First with { Sequence = 5 }).FrameCount);
        Assert.Equal(Later(2) with { FrameCount = 4 },
            sequencer.Accept(First with { Sequence = 15, FrameNumber = First.FrameNumber + 14 }));
    }

    private static IEnumerable<LiveTrack> LiveOf(ChannelChain chain) =>
        chain.Tracks.Cast<LiveAndRecorded>().Select(writer => writer.Live);

    private static PacketHeader Later(int packets, long stepMs = 0) =>
        First with { Sequence = 1 + (10 * packets), FrameNumber = First.FrameNumber + (10 * packets) + stepMs };

    private ChannelChain Chain(Rig rig, int channel, SitePlan? site)
    {
        var context = new ChainContext(new RunTracks(_clock, rig.Lab.Alarms).AddSource(), HasSeveralModules: false, () => true);
        var chain = new ChannelChain(Module, channel, speaksForModule: true, context, (_, _) => Assert.Fail("It has one range."));
        chain.Arm(site, 0, GapCause.Reconfigured);
        return chain;
    }
}
