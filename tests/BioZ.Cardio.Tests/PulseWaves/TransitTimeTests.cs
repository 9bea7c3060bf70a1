using BioZ.Cardio.Ecg;
using BioZ.Cardio.PulseWaves;

namespace BioZ.Cardio.Tests.PulseWaves;

[Quick]
public sealed class TransitTimeTests
{
    private readonly Subject _subject = new();

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Every_beat_is_timed_whatever_the_sign_and_block_size(double gain)
    {
        var pulse = _subject.PulseAt(500, 0.178, gain);
        var (whole, live) = (Run(pulse).Value!, Run(pulse, longestBlock: 9).Value!);

        Assert.Equal(whole.Beats, live.Beats);
        Assert.Equal((gain < 0, _subject.BeatsS.Count), (live.IsInverted, live.Beats.Count));
        Assert.All(live.Beats.SkipLast(1), beat => Assert.Equal(0.328, beat.TransitS!.Value, 0.002));
    }

    [Theory]
    [InlineData(0.12, 0.04)]
    [InlineData(0.179, 0)]
    [InlineData(0.179, 0.04)]
    [InlineData(0.2, 0.04)]
    [InlineData(0.45, 0.04)]
    public void A_pulse_at_any_site_is_timed_against_its_own_beat(double peakS, double sway)
    {
        var subject = new Subject(heartRatePerMin: 74, sway: sway);
        var analysis = new TransitTimeAnalysis(RWaveDetector.Of(subject.Ecg(500), 500), 500);
        Subject.Play((analysis.Signal, subject.PulseAt(500, peakS - 0.15)));

        var found = analysis.Summarize().Value!;

        Assert.Equal(peakS, found.MeanS.Value, 0.002);
        Assert.InRange(found.Quality, 0.95, 1);
        Assert.Null(found.Warning);
    }

    [Fact]
    public void A_search_that_is_told_to_start_after_the_peak_warns_of_the_next_beat()
    {
        var subject = new Subject(heartRatePerMin: 74, sway: 0);
        var analysis = new TransitTimeAnalysis(RWaveDetector.Of(subject.Ecg(500), 500), 500, searchDelayS: 0.2);
        Subject.Play((analysis.Signal, subject.PulseAt(500, 0.179 - 0.15)));

        Assert.Matches("peaks 1(78|79|80) ms after the next R wave", analysis.Summarize().Value!.Warning);
    }

    [Fact]
    public void A_pulse_that_the_recorder_delays_past_the_next_beat_stays_with_the_beat_whose_rhythm_it_has()
    {
        var subject = new Subject(heartRatePerMin: 80, sway: 0.06);
        var analysis = new TransitTimeAnalysis(RWaveDetector.Of(subject.Ecg(500), 500), 500);
        Subject.Play((analysis.Signal, subject.PulseAt(500, 0.88 - 0.15)));

        var found = analysis.Summarize().Value!;

        Assert.Equal(0.88, found.MeanS.Value, 0.005);
        Assert.Contains("after the next R wave", found.Warning);
    }

    [Theory]
    [InlineData(1.2, false)]
    [InlineData(1.4, true)]
    public void A_pulse_over_130_percent_as_steep_is_motion(double factor, bool isMotion)
    {
        var pulse = _subject.Sample(500, timeS => _subject.EachBeat(timeS, sinceS =>
            Subject.Pulse(sinceS - 0.178) * (Math.Abs(timeS - sinceS - _subject.BeatsS[20]) < 0.01 ? factor : 1)));

        Assert.Equal(isMotion ? [20] : [], Run(pulse).Value!.Beats.Index()
            .Where(beat => beat.Item.Verdict == TransitVerdict.Motion).Select(beat => beat.Index));
    }

    [Fact]
    public void A_lasting_rise_in_gain_is_learnt()
    {
        var pulse = _subject.Sample(500, timeS => _subject.EachBeat(timeS - 0.178, Subject.Pulse) * (timeS > 10 ? 3 : 1));

        Assert.DoesNotContain(Run(pulse).Value!.Beats.Skip(25), beat => beat.Verdict == TransitVerdict.Motion);
    }

    [Fact]
    public void Two_measurements_in_turn_give_4_8_metres_a_second()
    {
        var (aorta, femoral) =
            (Run(_subject.PulseAt(500, 0.08)).Value!, Run(_subject.PulseAt(500, 0.08 + (0.5 / 4.8), -1, seed: 2)).Value!);

        Assert.Equal(4.8, aorta.VelocityTo(femoral, 0.5).Value!.VelocityMPerS.Value, 0.02);
        Assert.Contains("swap", femoral.VelocityTo(aorta, 0.5).Reason);
    }

    [Theory]
    [InlineData("flat")]
    [InlineData("hum")]
    [InlineData("noise")]
    [InlineData("short")]
    public void Without_a_pulse_there_is_a_reason(string kind) => Assert.NotNull(Run(Subject.Useless(kind)).Reason);

    private Finding<TransitTime> Run(float[] pulse, int longestBlock = int.MaxValue)
    {
        var ecg = new RWaveDetector(500);
        var analysis = new TransitTimeAnalysis(ecg, 500);
        Subject.Play(longestBlock, (ecg, _subject.Ecg(500)), (analysis.Signal, pulse));
        return analysis.Summarize();
    }
}
