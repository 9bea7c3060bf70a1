using BioZ.Cardio.PulseWaves;
using BioZ.Formats.Signals;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.Tests.PublicData;

[Trait("Category", "Score")]
public sealed class PulseScoreTests
{
    /// <summary>
    /// A BIDMC finger pulse at 500 Hz, copied to a second site with a known delay, another gain, and 0.5 % of noise.
    /// </summary>
    [Theory]
    [InlineData(DelayMethod.Phase, 11)]
    [InlineData(DelayMethod.Correlation, 167)]
    [InlineData(DelayMethod.Foot, 213)]
    public void A_known_delay_is_recovered_from_a_measured_pulse(DelayMethod method, int delayQuarterMs)
    {
        var (errors, random) = (new List<double>(), new Random(1));
        foreach (var path in Scoring.Files("breathing", "*_Signals.csv", 8))
        {
            var pulse = SignalFile.Read(path).Pick("pleth");
            var fine = (pulse with { Samples = pulse.Samples[..6000] }).At(4000).Samples;
            var noise = 0.005 * fine.StandardDeviation();
            var analysis = new TwoSiteAnalysis(500, method);
            Subject.Play((analysis.Near, Site(0, 1)), (analysis.Far, Site(delayQuarterMs, 0.7)));
            errors.Add(Math.Abs((analysis.Summarize(1).Value!.VelocityMPerS.Value * delayQuarterMs / 4000) - 1));

            float[] Site(int lag, double gain) =>
                [.. Enumerable.Range(1000, 20_000).Select(
                    index => (float)Normal.Sample(random, gain * fine[(8 * index) - lag], noise))];
        }

        Scoring.Report($"{method}, {delayQuarterMs / 4.0} ms: worst velocity error {errors.Max():P2} over {errors.Count} pulses");
        Assert.InRange(errors.Max(), 0, 0.02);
    }

    /// <summary>
    /// Gaddum's pressure waves change shape between the sites and have no published delay. So each method is held to its own
    /// definition, worked out here in the plainest way, on whole samples of 1 ms and with no filter. The spectral methods leave
    /// out the lowest and the incoherent frequencies, so they agree less closely.
    /// </summary>
    [Theory]
    [InlineData(DelayMethod.Phase, 3)]
    [InlineData(DelayMethod.Correlation, 3)]
    [InlineData(DelayMethod.Foot, 1.5)]
    public void Waves_that_change_shape_give_the_delay_that_the_method_defines(DelayMethod method, double allowedMs)
    {
        foreach (var path in Scoring.Files("two-site", "*.csv", 2))
        {
            var (sites, analysis) = (SignalFile.Read(path).Signals, new TwoSiteAnalysis(1000, method));
            var (near, far) = (sites[0].Samples, sites[1].Samples);
            Subject.Play((analysis.Near, near), (analysis.Far, far));
            var result = analysis.Summarize(1);

            var wantedMs = method == DelayMethod.Foot
                ? Enumerable.Range(1, 4).Average(second => FootMs(far, second) - FootMs(near, second))
                : BestLagMs(near, far);
            Assert.True(result.HasValue, result.Reason);
            Scoring.Report($"{Path.GetFileName(path)}, {method}: {1000 * result.Value.DelayS.Value:F1} "
                + $"± {1000 * result.Value.DelayS.Uncertainty:F1} ms, plainly {wantedMs:F1} ms");
            Assert.Equal(wantedMs, 1000 * result.Value.DelayS.Value, allowedMs);
        }
    }

    /// <summary>Where the steepest tangent meets the minimum before it. These waves have one pulse in each second.</summary>
    private static double FootMs(float[] wave, int second)
    {
        var steepest = Enumerable.Range(1000 * second, 1000).MaxBy(Slope);
        return steepest - ((wave[steepest] - wave[(steepest - 200)..steepest].Min()) / Slope(steepest));

        double Slope(int at) => (wave[at + 10] - wave[at - 10]) / 20.0;
    }

    /// <summary>The peak of the cross-correlation over four whole pulses. To first order it is the phase's slope too.</summary>
    private static double BestLagMs(float[] near, float[] far) => Enumerable.Range(-100, 201).MaxBy(lag => Correlation.Pearson(
        near[500..4500].Select(sample => (double)sample), far[(500 + lag)..(4500 + lag)].Select(sample => (double)sample)));
}
