using BioZ.Cardio.Ecg;
using BioZ.Cardio.PulseWaves;

namespace BioZ.Cardio.Tests.PulseWaves;

[Quick]
public sealed class TwoSiteTests
{
    private readonly Subject _subject = new();

    public static TheoryData<DelayMethod> Methods => [.. Enum.GetValues<DelayMethod>()];

    [Fact]
    public void Kanais_tube_is_coherent_to_700_hertz_and_gives_22_4_metres_a_second()
    {
        var (random, tube) = (new Random(1), new Subject(8));
        (double Hz, double Phase)[] tones =
            [.. Enumerable.Range(1, 350).Select(tone => (2.0 * tone, Math.Tau * random.NextDouble()))];

        var result = Run(2000, DelayMethod.Phase, Vibration(0, 1), Vibration(0.384e-3, 2)).Summarize(0.0086).Value!;

        Assert.Equal(22.4, result.VelocityMPerS.Value, 0.05);
        Assert.Equal(700, result.Spectrum.Last(point => point.IsUsed).FrequencyHz, 25.0);
        Assert.Equal(-360 * 630 * 0.384e-3, result.Spectrum.MinBy(point => Math.Abs(point.FrequencyHz - 630)).PhaseDegrees, 2.0);

        float[] Vibration(double delayS, int seed) =>
            tube.Sample(
                2000, timeS => tones.Sum(tone => Math.Sin((Math.Tau * tone.Hz * (timeS - delayS)) + tone.Phase)), 0.5, seed);
    }

    [Fact]
    public void Kanais_aorta_gives_3_42_metres_a_second_from_eleven_gated_beats()
    {
        var aorta = new Subject(11.5, 60);
        var analysis = new TwoSiteAnalysis(1000, DelayMethod.Phase, RWaveDetector.Of(aorta.Ecg(500), 500));

        Subject.Play((analysis.Near, aorta.PulseAt(1000, 0.1)), (analysis.Far, aorta.PulseAt(1000, 0.10266, seed: 2)));

        Assert.Equal(11, aorta.BeatsS.Count);
        Assert.Equal(3.42, analysis.Summarize(0.0091).Value!.VelocityMPerS.Value, 0.02 * 3.42);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Sign_hum_gaps_and_block_size_do_not_move_the_delay(DelayMethod method)
    {
        foreach (var delayS in new[] { 0.0113, 0.0871, 0.21 })
        {
            var near = Subject.WithGap(Hummed(_subject.PulseAt(500, 0)), 500, 12, 15.3);
            var far = Hummed(_subject.PulseAt(500, delayS, gain: -0.6, seed: 2));
            var (whole, live) =
                (Run(500, method, near, far).Summarize(1).Value!, Run(500, method, near, far, 40).Summarize(1).Value!);

            Assert.Equal(whole.DelayS, live.DelayS);
            Assert.Equal(delayS, live.DelayS.Value, 0.01 * delayS);
            Assert.InRange(live.Quality, 0.8, 1);
        }

        static float[] Hummed(float[] samples) =>
            [.. samples.Select((sample, index) => sample + (0.1f * MathF.Sin(MathF.Tau * (index % 10) / 10)))];
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_stated_uncertainty_is_about_the_real_error(DelayMethod method)
    {
        var subject = new Subject(20);
        var scores = Enumerable.Range(0, 24).Select(trial => Run(
            125, method, subject.PulseAt(125, 0, noise: 0.01, seed: trial),
            subject.PulseAt(125, 0.02, noise: 0.01, seed: 50 + trial))
            .Summarize(1).Value!.DelayS).Select(delay => (delay.Value - 0.02) / delay.Uncertainty);

        Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.5, 1.6);
    }

    [Fact]
    public void Distance_and_clock_enter_the_uncertainty()
    {
        var analysis = Run(500, DelayMethod.Phase, _subject.PulseAt(500, 0), _subject.PulseAt(500, 0.02, seed: 2));

        Assert.Equal(
            2.25, analysis.Summarize(new Estimate(0.2, 0.005), clockErrorS: 0.004).Value!.VelocityMPerS.Uncertainty, 0.02);
        Assert.Contains("told from zero", analysis.Summarize(0.2, clockErrorS: 0.03).Reason);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_limited_memory_follows_a_change(DelayMethod method)
    {
        var analysis = new TwoSiteAnalysis(250, method, memoryS: 8);

        Subject.Play(
            (analysis.Near, _subject.PulseAt(250, 0)),
            (analysis.Far, [.. _subject.PulseAt(250, 0.05)[..4000], .. _subject.PulseAt(250, 0.04)[4000..]]));

        Assert.Equal(0.04, analysis.Summarize(1).Value!.DelayS.Value, 0.0005);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Without_a_travelling_pulse_there_is_a_reason(DelayMethod method)
    {
        var (near, far) = (_subject.PulseAt(500, 0), _subject.PulseAt(500, 0.05));

        Assert.Contains("swap", Run(500, method, far, near).Summarize(1).Reason);
        Assert.Contains("told from zero", Run(500, method, near, near).Summarize(1).Reason);
        Assert.All(
            ["flat", "hum", "noise", "short", "missing"],
            kind => Assert.NotNull(Run(500, method, Subject.Useless(kind, 1), Subject.Useless(kind, 2)).Summarize(1).Reason));
    }

    [Fact]
    public void Three_piezos_give_the_brachial_ankle_velocity_of_each_side()
    {
        var (subject, analysis) = (new Subject(15), new BrachialAnkleAnalysis(3000));

        Subject.Play(
            500, (analysis.Arm, Piezo(0.07, 1)), (analysis.LeftAnkle, Piezo(0.14, -0.4)), (analysis.RightAnkle, Piezo(0.12, 2)));
        var (left, right) = analysis.Summarize(0.4, 1.38, 1.4);

        Assert.Equal((1.38 - 0.4) / 0.07, left.Value!.VelocityMPerS.Value, 0.1);
        Assert.Equal((1.4 - 0.4) / 0.05, right.Value!.VelocityMPerS.Value, 0.1);

        float[] Piezo(double delayS, double gain) =>
            subject.Sample(3000, timeS => gain * subject.EachBeat(timeS - delayS, sinceS =>
            (Subject.Pulse(sinceS + 1e-4) - Subject.Pulse(sinceS - 1e-4)) / 2e-4), noise: 0.2, seed: (int)(1000 * delayS));
    }

    private static TwoSiteAnalysis Run(
        double rateHz, DelayMethod method, float[] near, float[] far, int longestBlock = int.MaxValue)
    {
        var analysis = new TwoSiteAnalysis(rateHz, method);
        Subject.Play(longestBlock, (analysis.Near, near), (analysis.Far, far));
        return analysis;
    }
}
