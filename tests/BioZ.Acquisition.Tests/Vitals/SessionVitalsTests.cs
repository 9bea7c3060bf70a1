using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Vitals;
using BioZ.Cardio;
using BioZ.Cardio.Icg;
using BioZ.Cardio.PulseWaves;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Vitals;

public class SessionVitalsTests
{
    private static readonly MadeSignal Ecg = MadeSignal.Ecg("A"), Near = MadeSignal.Pulse("A", 0.15),
        Far = MadeSignal.Pulse("B", 0.17);

    [Fact]
    public async Task The_errors_of_distance_and_clocks_add_up_in_the_velocity()
    {
        await using var session = new MadeSession(
            [Ecg, Near with { ClockOffsetNs = 2_400_000 }, Far with { ClockOffsetNs = -3_200_000 }]);
        Assert.All(session.Analyse().TwoSites.Values, found => Assert.Null(found.Value!.VelocityMPerS));

        var result = session.Analyse(session.Setup.With(VitalDistance.NearToFar, new Estimate(0.2, 0.005)), fromS: 3.4);

        // 200 ± 5 mm over 20 ± 4 ms is 10 m/s ± 22.5 %.
        Assert.Equal((3, 4L, 26.0), (result.TwoSites.Count, result.OriginS, result.DurationS));
        Assert.All(result.TwoSites.Values, found =>
        {
            Assert.Equal(10, found.Value!.VelocityMPerS!.Value.Value, 0.1);
            Assert.Equal(2.25, found.Value.VelocityMPerS.Value.Uncertainty, 0.1);
        });
        Assert.Equal(75, result.Heart!.Value!.HeartRatePerMin, 0.1);
        Assert.All(result.RWaves, beat => Assert.Equal(0.1, (result.OriginS + beat.TimeS) % MadeSignal.BeatS, 0.002));
        Assert.Equal(0.3, result.Transit!.Value!.MeanS.Value, 0.005);
        Assert.InRange(result.Transit.Value.MeanS.Uncertainty, 0, 0.001);
    }

    [Fact]
    public void A_set_up_is_stored_in_words_that_later_versions_must_still_read()
    {
        const string Stored = "Heart and pulse set-up. ECG: A/2; Breathing: A/1; Chest impedance: A/1; Pulse: B/2; "
            + "Near site: B/1; Far site: C/1; Arm: D/2; Left ankle: E/2; Right ankle: F/2; Heart sound: C/3; "
            + "Room microphone: C/4; Chest electrodes apart: 0.3 ± 0.01 m; Near to far site: 0.45 ± 0.02 m; "
            + "Collarbone to arm: 0.4 ± 0 m; Collarbone to left ankle: 1.35 ± 0.1 m; Collarbone to right ankle: 1.37 ± 0.1 m; "
            + "Chest signal holds: impedance; Pulse points: down; Pulse search starts after: 0.05 s";

        var setup = VitalsSetup.Read(Stored)!;

        Assert.Equal("C/1", setup.Signals[VitalRole.Far]);
        Assert.Equal(new Estimate(0.45, 0.02), setup.DistancesM[VitalDistance.NearToFar]);
        Assert.Equal((IcgInput.Impedance, true, 0.05), (setup.IcgInput, setup.IsPulseInverted, setup.PulseSearchDelayS));
        Assert.Equal(Stored, setup.Describe());
    }

    [Theory]
    [InlineData("z", "", SignalType.Impedance)]
    [InlineData("Z0", "", SignalType.Impedance)]
    [InlineData("z_ohm", "", SignalType.Impedance)]
    [InlineData("Impedance", "V", SignalType.Impedance)]
    [InlineData("icg", "Ω", SignalType.Impedance)]
    [InlineData("icg", "", SignalType.Dzdt)]
    [InlineData("dZ/dt", "Ohm", SignalType.Dzdt)]
    [InlineData("z_ohm_s", "", SignalType.Dzdt)]
    [InlineData("chest", "Ω/s", SignalType.Dzdt)]
    [InlineData("MLII", "mV", SignalType.Ecg)]
    [InlineData("z", "g", SignalType.Unknown)]
    [InlineData("accel_z", "", SignalType.Unknown)]
    public void A_signals_type_is_guessed_from_its_name_and_unit(string name, string unit, SignalType type) =>
        Assert.Equal(type, SignalTypes.Guess(name, unit));

    [Fact]
    public async Task A_chest_impedance_with_no_unit_is_differentiated_unless_the_set_up_says_otherwise()
    {
        // It falls fastest 200 ms after the R wave, and recovers over the rest of the beat.
        var chest = new MadeSignal("A", 2, "z", timeS => (timeS + 0.7) % MadeSignal.BeatS is var sinceS
            ? 25 - (0.5 * Math.Tanh((sinceS - 0.2) / 0.04)) + (sinceS / MadeSignal.BeatS)
            : 0)
        { Unit = "" };
        await using var session = new MadeSession([Ecg, chest]);

        var (guessed, told) = (session.Analyse(), session.Analyse(session.Setup with { IcgInput = IcgInput.Dzdt }));

        Assert.Equal((IcgInput.Impedance, IcgInput.Dzdt), (guessed.IcgInput, told.IcgInput));
        Assert.Equal(0.2, guessed.Icg!.Value!.Marks.CS!.Value, 0.003);
        Assert.Null(guessed.Icg.Value.Warning);
        Assert.Contains("analyse it as impedance", told.Icg!.Reason ?? told.Icg.Value!.Warning);
    }

    [Fact]
    public async Task A_pulse_near_the_heart_is_timed_against_its_own_beat()
    {
        await using var session = new MadeSession([Ecg, MadeSignal.Pulse("A", 0.02)]);

        Assert.Equal(0.17, session.Analyse().Transit!.Value!.MeanS.Value, 0.005);
        Assert.Contains("next R wave", session.Analyse(session.Setup with { PulseSearchDelayS = 0.2 }).Transit!.Value!.Warning);
    }

    [Theory]
    [InlineData(true, false, FrameQuality.None, "The run is unsynchronised")]
    [InlineData(false, true, FrameQuality.None, "separate samples")]
    [InlineData(false, false, FrameQuality.Unsynchronised, "These frames are unsynchronised")]
    [InlineData(false, false, FrameQuality.LeadOff, "B pulse gives no usable samples (lead-off)")]
    public async Task Timing_between_modules_is_off_with_its_reason_and_timing_within_one_goes_on(
        bool isUnsynchronised, bool hasSeparateSamples, FrameQuality far, string reason)
    {
        await using var session = new MadeSession(
            [Ecg, Near, Far with { Quality = _ => far }], isUnsynchronised, hasSeparateSamples);

        var result = session.Analyse(session.Setup.With(VitalRole.Near, "A/2").With(VitalRole.Far, "B/2"));

        Assert.Equal(3, result.TwoSites.Values.Count(found => found.Reason?.Contains(reason, StringComparison.Ordinal) == true));
        Assert.Equal(0.3, result.Transit!.Value!.MeanS.Value, 0.005);
    }

    [Fact]
    public async Task Gaps_unusable_frames_and_unsynchronised_frames_are_skipped_and_never_filled()
    {
        static bool IsBad(double timeS) => timeS is >= 18 and < 26;
        await using var session = new MadeSession([
            Ecg with { Quality = timeS => !IsBad(timeS) ? FrameQuality.None : timeS < 22
                ? FrameQuality.Missing : FrameQuality.Surge },
            Near,
            Far with
            {
                At = timeS => Far.At(IsBad(timeS) ? timeS + 0.008 : timeS),
                Quality = timeS => IsBad(timeS) ? FrameQuality.Unsynchronised : FrameQuality.None,
            }]);

        var result = session.Analyse();

        Assert.Equal(75, result.Heart!.Value!.HeartRatePerMin, 0.1);
        Assert.DoesNotContain(result.RWaves, beat => IsBad(beat.TimeS));
        Assert.True(float.IsNaN(Assert.Single(result.Traces[VitalRole.Ecg], point => IsBad(point.TimeS)).Value));
        Assert.All(result.TwoSites.Values, found => Assert.Equal(0.02, found.Value!.DelayS.Value, 2e-4));
        Assert.Equal(FrameQuality.Missing | FrameQuality.Surge | FrameQuality.Unsynchronised, result.Flags);
    }

    [Fact]
    public async Task Three_piezo_sensors_give_both_brachial_ankle_velocities()
    {
        static MadeSignal Piezo(string module, double metres) => MadeSignal.Pulse(module, metres / 12, "piezo") is var pulse
            ? pulse with { At = timeS => 50 * (pulse.At(timeS + 0.001) - pulse.At(timeS - 0.001)) }
            : pulse;
        await using var session = new MadeSession([Piezo("A", 0.4), Piezo("B", 1.4), Piezo("C", 1.6)]);

        var result = session.Analyse(session.Setup.With(VitalDistance.ToRightAnkle, new Estimate(1.6, 0.01)));

        Assert.Equal(12, result.LeftAnkle!.Value!.VelocityMPerS.Value, 0.24);
        Assert.Equal(12, result.RightAnkle!.Value!.VelocityMPerS.Value, 0.24);
        Assert.Null(result.Heart);
    }

    [Fact]
    public async Task Unsuitable_signals_give_reasons_and_impossible_set_ups_are_refused()
    {
        await using var session = new MadeSession([Ecg with { RateHz = 50 }, Near, Far with { RateHz = 250 }]);
        var setup = session.Setup.With(VitalRole.Near, "A/2");

        var result = session.Analyse(setup.With(VitalRole.Far, "B/2").With(VitalRole.Sound, "B/2"));

        Assert.Contains("sampled at 50 Hz", result.Heart!.Reason);
        Assert.Contains("needs an ECG", result.Transit!.Reason);
        Assert.Contains("sampled at 250 Hz", result.Sounds!.Reason);
        Assert.Contains("one kind and rate", result.TwoSites[DelayMethod.Phase].Reason);
        Assert.Contains("pick one for each", session.Analyse(setup).TwoSites[DelayMethod.Foot].Reason);
        Assert.Throws<InvalidRequestException>(() => session.Analyse(setup.With(VitalRole.Far, "C/2")));
        Assert.Throws<InvalidRequestException>(() => session.Analyse(setup.With(VitalDistance.NearToFar, double.NaN)));
        Assert.Throws<OperationCanceledException>(
            () => SessionVitals.Analyse(session.Reader, setup, 0, 30, cancel: new(canceled: true)));
    }

    [Fact]
    public void A_live_analysis_forgets_the_distant_past_without_losing_a_beat_and_drops_an_answer_that_is_stale()
    {
        const int EndS = 3 * RollingVitals.HandOverS + 5;
        var ecg = Ecg with { RateHz = 200, Quality = timeS => timeS < EndS ? FrameQuality.None : FrameQuality.LeadOff };
        var signals = VitalSignals.Of(new([ecg.Track(1)], []));
        var live = new RollingVitals(signals, signals.DefaultSetup(), originS: 0);
        var reachedS = 0;
        VitalsResult Until(long timeS)
        {
            for (; reachedS < timeS; reachedS++)
            {
                live.Add(new(reachedS, reachedS + 1), ecg.Blocks(ecg.Track(1), reachedS, reachedS + 1));
            }

            live.Summarize();
            return (VitalsResult)live.Findings!;
        }

        var result = Until(EndS);

        Assert.Equal(RollingVitals.HandOverS + 5, result.DurationS);
        Assert.InRange(result.Variability!.Value!.Tachogram.Count, 369, 375);
        Assert.Equal(75, result.Heart!.Value!.HeartRatePerMin, 0.1);
        Assert.Contains("lead-off", Until(EndS + 4).Heart!.Reason);
    }
}
