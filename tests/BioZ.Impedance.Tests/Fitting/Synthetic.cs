using System.Numerics;
using BioZ.Impedance.Spectra;
using MathNet.Numerics.Distributions;

namespace BioZ.Impedance.Tests.Fitting;

/// <summary>Spectra from textbook formulas, written apart from the models under test.</summary>
internal static class Synthetic
{
    public static double[] Band(double lowHz, double highHz, int count) =>
        [.. Enumerable.Range(0, count).Select(i => lowHz * Math.Pow(highHz / lowHz, i / (count - 1.0)))];

    /// <param name="formula">Impedance as a function of jw.</param>
    public static Spectrum Measure(double[] hertz, Func<Complex, Complex> formula, double noise = 0, int seed = 1)
    {
        var normal = new Normal(0, noise, new Random(seed));
        return new Spectrum(
            hertz, hertz.Select(f => formula(new Complex(0, Math.Tau * f)) * new Complex(1 + normal.Sample(), normal.Sample())));
    }

    public static Complex Cole(Complex jw, double r0, double rInfinity, double tau, double alpha) =>
        rInfinity + ((r0 - rInfinity) / (1 + Complex.Pow(jw * tau, alpha)));

    public static Complex Parallel(Complex one, Complex other) => one * other / (one + other);

    public static double LogUniform(this Random random, double low, double high) =>
        low * Math.Pow(high / low, random.NextDouble());

    public static void AssertNear(double expected, double actual, double share) =>
        Assert.True(Math.Abs((actual / expected) - 1) <= share, $"{actual} is not within {share} of {expected}");
}
