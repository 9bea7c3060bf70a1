using BioZ.Cardio.Breathing;
using BioZ.Cardio.Ecg;

namespace BioZ.Cardio.Tests.Breathing;

[Quick]
public sealed class BreathingAnalysisTests
{
    [Theory]
    [InlineData(15, 72, false)]
    [InlineData(5, 110, false)]
    [InlineData(48, 56, true)]
    [InlineData(48, 56, false)]
    [InlineData(55, 45, true)]
    [InlineData(55, 45, false)]
    [InlineData(26, 60, false)]
    public void The_two_waves_come_apart_even_where_their_rates_overlap(
        double breathsPerMin, double heartRatePerMin, bool withEcg)
    {
        var subject = new Subject(90, heartRatePerMin, sway: 0.08);
        var (ecg, parts) = (withEcg ? RWaveDetector.Of(subject.Ecg(250), 250) : null, new List<SeparatedWaves>());
        var analysis = new BreathingAnalysis(1000, ecg, parts.Add);

        Subject.Play(
            (analysis.Signal, subject.Sample(1000, timeS => 30 + Breathing(timeS) + Heart(subject, timeS), noise: 0.005)));

        Assert.Equal(breathsPerMin, analysis.Summarize().Value!.RatePerMin.Value, 0.01 * breathsPerMin);
        double[] errors = [.. parts[5..^5].SelectMany(part => part.Breathing.Values.Select((value, index) =>
            value - Breathing(part.Breathing.TimeAt(index))))];
        double[] heart = [.. subject.Sample(50, timeS => Heart(subject, timeS)).Select(value => (double)value)];
        Assert.InRange(Deviation(errors) / Deviation(heart), 0, 0.35);

        double Breathing(double timeS) => 0.15 * Math.Sin(Math.Tau * breathsPerMin / 60 * timeS);

        static double Deviation(double[] values) => MathNet.Numerics.Statistics.Statistics.StandardDeviation(values);
    }

    [Theory]
    [InlineData(6, 10)]
    [InlineData(20, 1)]
    [InlineData(50, 125)]
    public void Breathing_with_no_heartbeat_is_left_alone(double breathsPerMin, double rateHz)
    {
        var analysis = new BreathingAnalysis(rateHz);

        Subject.Play(
            (analysis.Signal, new Subject(120).Sample(rateHz, timeS => Math.Sin(Math.Tau * breathsPerMin / 60 * timeS), 0.01)));

        Assert.InRange(analysis.Breaths.Count, (2 * breathsPerMin) - 1, 2 * breathsPerMin);
        Assert.All(analysis.Breaths.Skip(1), breath => Assert.Equal(0.25, breath.TimeS * breathsPerMin / 60 % 1, 0.06));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public void A_heartbeat_during_apnoea_is_not_breathing(double stopS)
    {
        var (subject, analysis) = (new Subject(120, 55), new BreathingAnalysis(250));

        Subject.Play((analysis.Signal, subject.Sample(
            250, timeS => Heart(subject, timeS) + (timeS < stopS ? 0.5 - (0.5 * Math.Cos(Math.Tau * timeS / 4)) : 0), 0.005)));

        Assert.Equal(stopS / 4, analysis.Breaths.Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Block_size_changes_nothing_and_no_interval_spans_a_gap(bool withEcg)
    {
        var subject = new Subject(80);
        var (lead, impedance) =
            (subject.Ecg(250), subject.Sample(500, timeS => Heart(subject, timeS) + Math.Sin(Math.Tau * timeS / 4), 0.005));
        var (whole, live) = (Run(int.MaxValue), Run(33));

        Assert.Equal(whole.Breaths, live.Breaths);
        Assert.Equal(15, live.Summarize().Value!.RatePerMin.Value, 0.1);

        BreathingAnalysis Run(int longestBlock)
        {
            var ecg = new RWaveDetector(250);
            var analysis = new BreathingAnalysis(500, withEcg ? ecg : null);
            Subject.Play(longestBlock, (ecg, lead), (analysis.Signal, Subject.WithGap(impedance, 500, 31, 43)));
            return analysis;
        }
    }

    [Theory]
    [InlineData("flat", "flat line")]
    [InlineData("hum", "No breaths")]
    [InlineData("noise", "No breaths")]
    [InlineData("short", "too short")]
    public void Without_breaths_there_is_a_reason(string kind, string reason)
    {
        var analysis = new BreathingAnalysis(500);
        Subject.Play((analysis.Signal, Subject.Useless(kind)));

        Assert.Contains(reason, analysis.Summarize().Reason);
    }

    private static double Heart(Subject subject, double timeS) => -0.2 * subject.EachBeat(timeS - 0.1, Subject.Pulse);
}
