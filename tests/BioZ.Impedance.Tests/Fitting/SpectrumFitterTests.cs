using System.Numerics;
using BioZ.Impedance.Fitting;
using BioZ.Impedance.Spectra;
using MathNet.Numerics.Statistics;
using static BioZ.Impedance.Tests.Fitting.Synthetic;

namespace BioZ.Impedance.Tests.Fitting;

public class SpectrumFitterTests
{
    private static readonly double[] Wide = Band(10, 1e6, 30);

    private static Complex Body(Complex jw) => Cole(jw, 600, 400, 4e-6, 0.7);

    private static SpectrumFit Fit(Spectrum spectrum, string model) => SpectrumFitter.Fit(spectrum, ImpedanceModel.Parse(model));

    private static void AssertRecovers(string model, Func<Complex, Complex> formula, params double[] expected)
    {
        var fit = Fit(Measure(Wide, formula), model);
        Assert.All(expected.Zip(fit.Parameters), pair => AssertNear(pair.First, pair.Second.Value, 1e-6));
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void Each_named_model_recovers_its_parameters()
    {
        AssertRecovers("cole", Body, 600, 400, 4e-6, 0.7);
        AssertRecovers("debye", jw => Cole(jw, 90, 20, 1e-3, 1), 90, 20, 1e-3);
        AssertRecovers("cole-delay", jw => Body(jw) * Complex.Exp(jw * 30e-9), 600, 400, 4e-6, 0.7, -30e-9);
        AssertRecovers("cole-electrode", jw => Body(jw) + (1 / (2e-6 * Complex.Pow(jw, 0.85))), 600, 400, 4e-6, 0.7, 2e-6, 0.85);
        AssertRecovers("two-dispersions", jw => Body(jw) + Cole(jw, 900, 0, 1e-3, 0.9), 400, 200, 4e-6, 0.7, 900, 1e-3, 0.9);
    }

    [Fact]
    public void Like_arcs_are_ordered_by_time_constant_however_they_are_written() => AssertRecovers(
        "p(R1,C1)-R0-p(C2,R2)-p(R3,C3)",
        jw => 10 + Parallel(50, 1 / (jw * 1e-4)) + Parallel(300, 1 / (jw * 1e-8)) + Parallel(20, 1 / (jw * 5e-6)),
        300, 1e-8, 10, 5e-6, 20, 50, 1e-4);

    [Fact]
    public void Derived_values_are_those_of_the_Fricke_circuit()
    {
        var fit = Fit(Measure(Wide, jw => Parallel(700, 1400 + (1 / (jw * 2e-9)))), "debye");
        AssertNear(700, fit["Re"].Value, 1e-6);
        AssertNear(1400, fit["Ri"].Value, 1e-6);
        AssertNear(2e-9, fit["Cm"].Value, 1e-6);
        AssertNear(1 / (Math.Tau * 2100 * 2e-9), fit["fc"].Value, 1e-6);
    }

    [Fact]
    public void Standard_errors_match_the_scatter_of_repeated_measurements()
    {
        var fits = Enumerable.Range(0, 100).Select(seed => Fit(Measure(Band(3e3, 1e6, 12), Body, 0.003, seed), "cole")).ToList();
        foreach (var name in new[] { "R0", "Rinf", "tau", "alpha", "Ri", "fc" })
        {
            var scatter = fits.Select(fit => fit[name].Value).StandardDeviation();
            AssertNear(scatter, fits.Average(fit => fit[name].StandardError!.Value), 0.2);
        }
    }

    [Fact]
    public void The_order_of_the_points_does_not_change_a_digit()
    {
        var spectrum = Measure(Wide, Body, 0.01);
        var reversed = new Spectrum(spectrum.FrequenciesHz.Reverse(), spectrum.ImpedancesOhms.Reverse());
        Assert.Equal(Fit(spectrum, "cole-electrode").Parameters, Fit(reversed, "cole-electrode").Parameters);
    }

    [Fact]
    public void Weighting_decides_between_the_mean_and_the_relative_mean()
    {
        var spectrum = new Spectrum([1, 2], [100, 300]);
        AssertNear(120, Fit(spectrum, "R0")["R0"].Value, 1e-6);
        AssertNear(200, SpectrumFitter.Fit(spectrum, ImpedanceModel.Parse("R0"), FitWeighting.Unit)["R0"].Value, 1e-6);
    }

    [Fact]
    public void Parameters_on_a_bound_are_flagged()
    {
        var tooSharp = Fit(Measure(Wide, jw => Cole(jw, 600, 400, 4e-6, 1.1)), "cole")["alpha"];
        Assert.Equal((1, null, FitConcern.AtBound), (tooSharp.Value, tooSharp.StandardError, tooSharp.Concern));
        Assert.Equal(FitConcern.AtBound, Fit(Measure(Wide, jw => Cole(jw, 600, -5, 4e-6, 0.8)), "cole")["Rinf"].Concern);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.002)]
    public void Parameters_that_the_data_cannot_separate_are_flagged(double noise)
    {
        var fit = Fit(Measure(Wide, jw => 100 + Parallel(50, 1 / (jw * 1e-6)), noise), "R0-R1-p(R2,C2)");
        Assert.All(fit.Parameters.Take(2), parameter => Assert.NotEqual(FitConcern.None, parameter.Concern));
        Assert.All(fit.Parameters.Skip(2), parameter => Assert.Equal(FitConcern.None, parameter.Concern));
        Assert.NotEmpty(Fit(Measure(Wide, _ => 100, noise), "cole").Warnings);
    }

    [Fact]
    public void Too_few_points_and_absurd_values_are_refused()
    {
        Assert.Contains(
            "at least 3", Assert.Throws<InvalidRequestException>(() => Fit(Measure([1, 2], Body), "cole-delay")).Message);
        Assert.Contains("0 Ω at 10 Hz", Assert.Throws<InvalidRequestException>(() => Fit(Measure(Wide, _ => 0), "cole")).Message);
    }

    [Theory]
    [InlineData("cole")]
    [InlineData("cole-delay")]
    [InlineData("cole-electrode")]
    [InlineData("two-dispersions")]
    [InlineData("R0-p(R1,CPE1)-Wo1")]
    [InlineData("R0-p(R1,C1)-p(R2-Wo1,C2)")]
    [InlineData("L0-R0-p(R1,CPE1)-p(R2-Ws1,CPE2)")]
    [InlineData("R0-p(CPE1,R1-p(R2,CPE2))")]
    public void The_search_does_as_well_as_a_descent_from_the_true_values(string text)
    {
        var model = ImpedanceModel.Parse(text);
        var random = new Random(11);
        var misses = new List<string>();
        for (var trial = 0; trial < 4; trial++)
        {
            var (lowHz, ohms) = (random.LogUniform(1e-3, 1e3), random.LogUniform(1e-2, 1e6));
            var hertz = Band(lowHz, lowHz * random.LogUniform(1e3, 1e7), random.Next(15, 40));
            var truth = model.Parameters.Select(parameter =>
            {
                var (size, omega) = (ohms * random.LogUniform(0.1, 10), Math.Tau * random.LogUniform(hertz[0], hertz[^1]));
                return parameter.Kind switch
                {
                    ParameterKind.Resistance => size,
                    ParameterKind.Capacitance => 1 / (size * omega),
                    ParameterKind.ConstantPhase => 1 / (size * Math.Pow(omega, 0.75)),
                    ParameterKind.Inductance => size / (Math.Tau * hertz[^1]),
                    ParameterKind.Time => 1 / omega,
                    ParameterKind.Delay => (random.NextDouble() - 0.5) / (Math.PI * hertz[^1]),
                    _ => random.LogUniform(0.5, 1),
                };
            }).ToArray();
            var spectrum = Measure(
                hertz, jw => model.ImpedanceAt(jw.Imaginary / Math.Tau, truth), random.LogUniform(1e-4, 2e-2), trial);

            var problem = new FitProblem(model, hertz);
            problem.Load(spectrum.ImpedancesOhms.AsSpan(), FitWeighting.Modulus);
            var point = new double[truth.Length];
            problem.ToPoint(truth, point);
            var fromTruth = Math.Sqrt(new Descent(problem).Run(point, 500, 1e-10) / hertz.Length);
            var ratio = SpectrumFitter.Fit(spectrum, model).RelativeRms / fromTruth;
            misses.AddRange(ratio <= 1.005 ? [] : [$"trial {trial}: {ratio}"]);
        }

        Assert.True(misses.Count == 0, string.Join("; ", misses));
    }
}
