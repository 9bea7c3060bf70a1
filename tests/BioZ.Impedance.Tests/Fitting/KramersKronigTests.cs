using System.Numerics;
using BioZ.Impedance.Fitting;
using static BioZ.Impedance.Tests.Fitting.Synthetic;

namespace BioZ.Impedance.Tests.Fitting;

[Quick]
public class KramersKronigTests
{
    private static readonly double[] Sweep = Band(1, 1e5, 41);

    private static Complex Arc(Complex jw) => Cole(jw, 1000, 100, 1e-3, 0.8);

    [Fact]
    public void Causal_loads_pass()
    {
        Func<Complex, Complex>[] loads =
            [Arc, _ => 50, jw => Cole(jw, 1000, 10, 3e-4, 1), jw => Arc(jw) + (1 / (jw * 1e-5)) + (jw * 1e-4)];
        Assert.All(loads, load => Assert.InRange(KramersKronig.Test(Measure(Sweep, load)).Residuals.Largest, 0, 1e-3));
        Assert.All(loads, load => Assert.True(KramersKronig.Test(Measure(Sweep, load, noise: 0.002)).IsConsistent));
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.8)]
    public void An_electrode_whose_time_constants_reach_beyond_the_band_passes(double exponent) =>
        Assert.True(KramersKronig.Test(Measure(Sweep, jw => 85 + (8e4 / Complex.Pow(jw, exponent)))).IsConsistent);

    [Fact]
    public void Eight_tones_on_tissue_pass() =>
        Assert.True(
            KramersKronig.Test(Measure(Band(3e3, 450e3, 8), jw => Cole(jw, 600, 400, 4e-6, 0.7), noise: 0.001)).IsConsistent);

    [Fact]
    public void Drift_at_the_slow_end_of_a_sweep_fails_there()
    {
        var result = KramersKronig.Test(Measure(Sweep, jw => Arc(jw) * (1 + (0.3 * Math.Tau / jw.Imaginary))));
        Assert.False(result.IsConsistent);
        Assert.InRange(Sweep.Zip(result.Residuals.Relative).MaxBy(point => point.Second.Magnitude).First, 1, 10);
    }

    [Fact]
    public void A_reversed_sign_fails() =>
        Assert.False(KramersKronig.Test(Measure(Sweep, jw => Complex.Conjugate(Arc(jw)))).IsConsistent);

    [Fact]
    public void One_bad_point_is_named() => Assert.Equal(
        [Sweep[20]],
        KramersKronig.Test(Measure(Sweep, jw => Arc(jw) * (Math.Abs(jw.Imaginary - (Math.Tau * Sweep[20])) < 1 ? 1.03 : 1)))
            .SuspectFrequenciesHz);

    [Fact]
    public void Four_points_are_too_few() =>
        Assert.Throws<InvalidRequestException>(() => KramersKronig.Test(Measure(Sweep[..4], Arc)));
}
