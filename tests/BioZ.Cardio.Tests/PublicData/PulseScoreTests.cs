using BioZ.Cardio.PulseWaves;
using BioZ.Formats.Signals;
using MathNet.Numerics.Distributions;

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
            var noise = 0.005 * MathNet.Numerics.Statistics.Statistics.StandardDeviation(fine);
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
    /// Gaddum's pressure waves change shape between the sites and have no reference; the feet are about 40 ms apart.
    /// </summary>
    [Theory]
    [InlineData(DelayMethod.Phase)]
    [InlineData(DelayMethod.Correlation)]
    [InlineData(DelayMethod.Foot)]
    public void Waves_that_change_shape_still_give_a_delay(DelayMethod method)
    {
        foreach (var path in Scoring.Files("two-site", "*.csv", 2))
        {
            var (sites, analysis) = (SignalFile.Read(path).Signals, new TwoSiteAnalysis(1000, method));
            Subject.Play((analysis.Near, sites[0].Samples), (analysis.Far, sites[1].Samples));
            var result = analysis.Summarize(1);

            Assert.True(result.HasValue, result.Reason);
            Scoring.Report($"{Path.GetFileName(path)}, {method}: "
                + $"{1000 * result.Value.DelayS.Value:F1} ± {1000 * result.Value.DelayS.Uncertainty:F1} ms");
            Assert.InRange(result.Value.DelayS.Value, 0.002, 0.08);
        }
    }
}
