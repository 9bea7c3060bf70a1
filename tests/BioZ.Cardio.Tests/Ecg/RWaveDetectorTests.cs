using BioZ.Cardio.Ecg;

namespace BioZ.Cardio.Tests.Ecg;

[Quick]
public sealed class RWaveDetectorTests
{
    private readonly Subject _subject = new();

    [Theory]
    [InlineData(125, 1, 0.3, 72)]
    [InlineData(360, -1e-3, 0.3, 72)]
    [InlineData(2000, 4000, 0.3, 72)]
    [InlineData(500, 1, 1.5, 72)]
    [InlineData(500, -1, -1.2, 50)]
    [InlineData(500, 1, 0.3, 30)]
    [InlineData(250, 1, 0.3, 200)]
    public void Every_beat_is_found_to_a_millisecond_under_hum_and_drift(
        double rateHz, double gain, double tWave, double heartRatePerMin)
    {
        var subject = new Subject(heartRatePerMin: heartRatePerMin);
        var tWaveS = 0.26 * Math.Min(1, Math.Sqrt(72 / heartRatePerMin));
        var ecg = subject.Sample(
            rateHz, timeS => gain * (subject.EachBeat(timeS, sinceS => Subject.Complex(sinceS, tWave, tWaveS))
            + 5 + Math.Sin(timeS) + (0.2 * Math.Sin(Math.Tau * 50 * timeS))), 0.005 * Math.Abs(gain));

        var detector = RWaveDetector.Of(ecg, rateHz);

        AssertBeats(subject.BeatsS, detector, 0.001);
        Assert.Equal(heartRatePerMin, detector.Summarize().Value!.HeartRatePerMin, 0.01 * heartRatePerMin);
        Assert.All(detector.Beats, beat => Assert.True(beat.IsTypical));
    }

    [Fact]
    public void The_onset_is_where_the_Q_wave_begins() =>
        Assert.All(RWaveDetector.Of(_subject.Ecg(1000), 1000).Beats, beat =>
            Assert.Equal(0.028 + (2 * 0.007), beat.TimeS - beat.OnsetS, 0.008));

    [Theory]
    [InlineData(1)]
    [InlineData(77)]
    public void Block_size_changes_nothing(int longestBlock)
    {
        var ecg = Subject.WithGap(Paced(_subject.Ecg(500), 500, 0.002), 500, 11.1, 14);
        var (whole, live) = (RWaveDetector.Of(ecg, 500), new RWaveDetector(500));

        Subject.Play(longestBlock, (live, ecg));

        Assert.NotEmpty(whole.Beats);
        Assert.Equal(whole.Beats, live.Beats);
        Assert.Equal(whole.PacemakerPulsesS, live.PacemakerPulsesS);
    }

    [Fact]
    public void Beats_are_listed_within_three_seconds()
    {
        var live = new RWaveDetector(500);
        live.Push(_subject.Ecg(500).AsSpan(0, 20 * 500));

        Assert.InRange(live.Beats.Count, _subject.BeatsS.Count(timeS => timeS < 17), _subject.BeatsS.Count(timeS => timeS < 20));
    }

    [Fact]
    public void An_announced_gap_keeps_the_time_and_marks_the_next_beat()
    {
        var (ecg, detector) = (_subject.Ecg(500), new RWaveDetector(500));
        var (fromS, toS) = (_subject.BeatsS[10] + 0.2, _subject.BeatsS[20] + 0.2);
        detector.Push(ecg.AsSpan(0, (int)(fromS * 500)));
        detector.Skip((int)(toS * 500) - (int)(fromS * 500));
        detector.Push(ecg.AsSpan((int)(toS * 500)));
        detector.Finish();

        AssertBeats([.. _subject.BeatsS[..11], .. _subject.BeatsS[21..]], detector, 0.001);
        Assert.Equal([0, 11], detector.Beats.Index().Where(beat => beat.Item.FollowsGap).Select(beat => beat.Index));
    }

    [Fact]
    public void A_pause_with_only_P_waves_has_no_beats()
    {
        var ecg = _subject.Sample(500, timeS => _subject.EachBeat(timeS, sinceS =>
            timeS - sinceS is > 20 and < 30 ? 0.12 * Subject.Bump(sinceS, -0.15, 0.02) : Subject.Complex(sinceS)), 0.01);

        AssertBeats(_subject.BeatsS.FindAll(timeS => timeS is <= 20 or >= 30), RWaveDetector.Of(ecg, 500), 0.001);
    }

    [Fact]
    public void A_lead_that_comes_off_does_not_lower_the_heart_rate()
    {
        var ecg = _subject.Ecg(500);
        ecg.AsSpan(10 * 500, 15 * 500).Clear();

        var detector = RWaveDetector.Of(ecg, 500);

        AssertBeats(_subject.BeatsS.FindAll(timeS => timeS is < 10 or > 25), detector, 0.001);
        Assert.Equal(72, detector.Summarize().Value!.HeartRatePerMin, 1.0);
    }

    [Fact]
    public void Flutter_is_an_episode_and_not_beats()
    {
        var ecg = _subject.Ecg(500);
        _subject.Sample(500, timeS => Math.Sin(Math.Tau * 4.5 * timeS)).AsSpan(0, 5000).CopyTo(ecg.AsSpan(10_000));

        var detector = RWaveDetector.Of(ecg, 500);

        Assert.DoesNotContain(detector.Beats, beat => beat.TimeS is > 21 and < 29);
        Assert.InRange(detector.Flutter.Sum(episode => episode.EndS - episode.StartS), 8, 11);
    }

    [Theory]
    [InlineData(250, 0.002)]
    [InlineData(1000, 0.002)]
    [InlineData(10_000, 0.0001)]
    [InlineData(10_000, 0.002)]
    public void Pacemaker_pulses_are_marked_and_do_not_move_the_beats(double rateHz, double widthS)
    {
        var detector = RWaveDetector.Of(Paced(_subject.Ecg(rateHz), rateHz, widthS), rateHz);

        AssertBeats(_subject.BeatsS, detector, 0.001);
        Assert.Equal(
            _subject.BeatsS.Select(timeS => timeS - 0.07), detector.PacemakerPulsesS, (a, b) => Math.Abs(a - b) <= 1 / rateHz);
        Assert.All(detector.Beats, beat => Assert.True(beat.IsPaced));
    }

    [Theory]
    [InlineData("flat", "flat line")]
    [InlineData("hum", "noise or hum")]
    [InlineData("noise", "noise or hum")]
    [InlineData("short", "too short")]
    [InlineData("missing", "too short")]
    public void Without_heartbeats_there_is_a_reason(string kind, string reason) =>
        Assert.Contains(reason, RWaveDetector.Of(Subject.Useless(kind), 500).Summarize().Reason);

    [Fact]
    public void Too_low_a_rate_is_refused() =>
        Assert.Contains("50 Hz", Assert.Throws<InvalidDataException>(() => new RWaveDetector(50)).Message);

    private static void AssertBeats(List<double> expectedS, RWaveDetector detector, double toleranceS) =>
        Assert.Equal(expectedS, detector.Beats.Select(beat => beat.TimeS), (a, b) => Math.Abs(a - b) <= toleranceS);

    private float[] Paced(float[] ecg, double rateHz, double widthS)
    {
        foreach (var timeS in _subject.BeatsS)
        {
            ecg.AsSpan((int)((timeS - 0.07) * rateHz), (int)Math.Ceiling(widthS * rateHz)).Fill(-20);
        }

        return ecg;
    }
}
