using BioZ.Cardio.Variability;

namespace BioZ.Cardio.Tests.Variability;

[Quick]
public sealed class HeartRateVariabilityTests
{
    [Fact]
    public void The_figures_follow_their_definitions()
    {
        var found = HeartRateVariability.Of(Beats(800, 850, 790, 810, 750)).Value!;

        Assert.Equal(75, found.HeartRatePerMin, 1e-9);
        Assert.Equal(Math.Sqrt((2500 + 100 + 100 + 2500) / 4.0), found.SdnnMs.Value, 1e-9);
        Assert.Equal(Math.Sqrt((2500 + 3600 + 400 + 3600) / 4.0), found.RmssdMs.Value, 1e-9);
        Assert.Equal(100 * 2 / 5.0, found.Pnn50Percent);
        Assert.Equal(Math.Sqrt((10_100 - (50 * 50 / 4.0)) / 3 / 2), found.Sd1Ms, 1e-9);
        Assert.Contains("a minute", found.Spectrum.Reason);
    }

    [Fact]
    public void No_difference_spans_a_gap_or_a_rejected_beat()
    {
        // The interval changes only across a gap, a premature beat, and a beat of another shape.
        var beats = Beats(800, 800, 800, 820, 860, 860, 860, 560, 1000, 800, 800, 800, 810, 810, 860, 860, 860);
        (beats[4], beats[13]) = (beats[4] with { FollowsGap = true }, beats[13] with { IsNormal = false });

        var found = HeartRateVariability.Of(beats).Value!;

        Assert.Equal(0, found.RmssdMs.Value, 1e-6);
        Assert.Equal((8, 12 / 16.0), (found.Poincare.Count, found.Quality));
    }

    [Fact]
    public void In_a_steady_rhythm_a_slightly_early_beat_is_left_out_with_the_interval_after_it()
    {
        var intervalsMs = Breathing(swingMs: 15);
        (intervalsMs[30], intervalsMs[31]) = (intervalsMs[30] - 90, intervalsMs[31] + 40);

        var found = HeartRateVariability.Of(Beats(intervalsMs)).Value!;

        Assert.Equal([30, 31], found.Tachogram.Index().Where(each => !each.Item.IsNormal).Select(each => each.Index));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(4.7)]
    [InlineData(10)]
    public void Strong_sinus_arrhythmia_is_kept(double beatsPerBreath) =>
        Assert.Equal(1, HeartRateVariability.Of(Beats(Breathing(swingMs: 80, beatsPerBreath))).Value!.Quality);

    [Theory]
    [InlineData(275)]
    [InlineData(300)]
    [InlineData(460)]
    [InlineData(520)]
    [InlineData(780)]
    [InlineData(1500)]
    public void Each_band_holds_the_power_of_its_sine(double seconds)
    {
        var beats = new List<Heartbeat>();
        for (var timeS = 0.0; timeS < seconds; timeS += 0.8 + Sine(0.01, 0.02) + Sine(0.04, 0.1) + Sine(0.02, 0.25))
        {
            beats.Add(new Heartbeat(timeS));
        }

        var spectrum = HeartRateVariability.Of(beats).Value!.Spectrum.Value!;

        Assert.Equal(10 * 10 / 2, spectrum.VeryLowMs2!.Value, 8.0);
        Assert.Equal(40 * 40 / 2, spectrum.LowMs2!.Value, 30.0);
        Assert.Equal(20 * 20 / 2, spectrum.HighMs2, 20.0);

        double Sine(double amplitudeS, double hz) => amplitudeS * Math.Sin(Math.Tau * hz * beats[^1].TimeS);
    }

    [Fact]
    public void Very_low_frequencies_need_four_and_a_half_minutes_of_normal_intervals_and_no_more()
    {
        Assert.All(Enumerable.Range(20, 100).Select(tens => (10 * tens) + 2), seconds => Assert.Equal(
            seconds > 270, Spectrum(seconds, isNormal: _ => true).VeryLowMs2.HasValue));

        // Every tenth beat is ectopic, which costs a fifth of the intervals.
        Assert.Null(Spectrum(300, beat => beat % 10 != 5).VeryLowMs2);
        Assert.NotNull(Spectrum(600, beat => beat % 10 != 5).VeryLowMs2);

        static VariabilitySpectrum Spectrum(int seconds, Func<int, bool> isNormal) => HeartRateVariability.Of(
            Enumerable.Range(0, seconds + 1).Select(beat => new Heartbeat(beat, isNormal(beat)))).Value!.Spectrum.Value!;
    }

    [Fact]
    public void Too_few_beats_give_a_reason() =>
        Assert.Contains("record for longer", HeartRateVariability.Of(Beats(800, 800)).Reason);

    private static double[] Breathing(double swingMs, double beatsPerBreath = 4.7) =>
        [.. Enumerable.Range(0, 60).Select(beat => 800 + (swingMs * Math.Sin(Math.Tau * beat / beatsPerBreath)))];

    private static Heartbeat[] Beats(params double[] intervalsMs) =>
        [.. Enumerable.Range(0, intervalsMs.Length + 1).Select(beat => new Heartbeat(intervalsMs[..beat].Sum() / 1000))];
}
