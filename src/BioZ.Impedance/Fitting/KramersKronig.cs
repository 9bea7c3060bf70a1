using System.Numerics;
using BioZ.Impedance.Spectra;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace BioZ.Impedance.Fitting;

public sealed record KramersKronigOptions
{
    /// <summary>
    /// Adds RC elements until mu falls to this, as published (0.85 is usual). That rule stops too early on sharp arcs and then
    /// blames good data, so by default their number minimises the Bayesian information criterion instead.
    /// </summary>
    public double? Cutoff { get; init; }

    /// <summary>Needed when the spectrum does not return to the real axis at its lowest frequency.</summary>
    public bool SeriesCapacitor { get; init; } = true;

    /// <summary>The largest residual, real or imaginary, that a trusted point may have, as a share of its modulus.</summary>
    public double Tolerance { get; init; } = 0.01;
}

/// <param name="Elements">M, the number of RC elements.</param>
/// <param name="Mu">
/// 1 - (sum of negative resistances) / (sum of positive ones), no less than -1; it falls when noise is fitted.
/// </param>
/// <param name="SuspectFrequenciesHz">The points whose residual exceeds the tolerance.</param>
public sealed record KramersKronigResult(int Elements, double Mu, Residuals Residuals, IReadOnlyList<double> SuspectFrequenciesHz)
{
    public bool IsConsistent => SuspectFrequenciesHz.Count == 0;

    public string Verdict => IsConsistent
        ? "Consistent with a linear, stable system."
        : $"Not consistent at {SuspectFrequenciesHz.Count} of {Residuals.Relative.Count} points "
            + $"({Quantity.Format(SuspectFrequenciesHz.Min(), "Hz")} to {Quantity.Format(SuspectFrequenciesHz.Max(), "Hz")}): "
            + "look for noise, drift, too much excitation or a reversed sign.";
}

/// <summary>
/// The linear Kramers-Kronig test (Boukamp 1995; Schönleber, Klotz and Ivers-Tiffée 2014), fitting both parts at once.
/// </summary>
public static class KramersKronig
{
    internal const int MinFrequencies = 5;
    internal const int MaxElements = 100;

    private const int ElementsPerDecade = 8;

    /// <exception cref="InvalidRequestException">
    /// The spectrum has too few points or too many, or an option is out of range.
    /// </exception>
    public static KramersKronigResult Test(
        Spectrum spectrum, KramersKronigOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new KramersKronigOptions();
        SpectrumFitter.Require(spectrum, MinFrequencies, "The Kramers-Kronig test");
        if (options.Cutoff is not (null or (> 0 and < 1)) || options.Tolerance is not (> 0 and < 1))
        {
            throw new InvalidRequestException("The cut-off and the tolerance lie between 0 and 1: try 0.85 and 0.01.");
        }

        var decades = Math.Log10(spectrum.FrequenciesHz.Max() / spectrum.FrequenciesHz.Min());
        var most = Math.Min(spectrum.FrequenciesHz.Distinct().Count(), MaxElements);
        most = options.Cutoff is null ? Math.Min(most, 3 + (int)(ElementsPerDecade * decades)) : most;
        var chains = Enumerable.Range(1, most).Select(count =>
        {
            cancellation.ThrowIfCancellationRequested();
            return FitChain(spectrum, count, options.SeriesCapacitor);
        });
        var rows = 2 * spectrum.Count;
        var (elements, mu, residuals) = options.Cutoff is { } cutoff
            ? chains.First(chain => chain.Mu <= cutoff || chain.Elements == most)
            : chains.MinBy(
                chain => (2 * rows * Math.Log(chain.Residuals.RelativeRms + 1e-9)) + (chain.Elements * Math.Log(rows)));
        return new KramersKronigResult(elements, mu, residuals,
            [.. residuals.FrequenciesHz.Where((_, i) => Residuals.LargerPart(residuals.Relative[i]) > options.Tolerance)]);
    }

    /// <summary>
    /// RC elements with time constants spread over the band, then a resistor, an inductor and perhaps a capacitor.
    /// </summary>
    private static (int Elements, double Mu, Residuals Residuals) FitChain(Spectrum spectrum, int count, bool capacitor)
    {
        var (lowHz, highHz) = (spectrum.FrequenciesHz.Min(), spectrum.FrequenciesHz.Max());
        var corners = Enumerable.Range(0, count).Select(k => lowHz * Math.Pow(highHz / lowHz, k / Math.Max(1.0, count - 1)))
            .ToArray();
        Complex Term(int k, double hertz) => (k - count) switch
        {
            < 0 => Elements.Reciprocal(new Complex(1, hertz / corners[k])),
            0 => Complex.One,
            1 => new Complex(0, hertz / highHz),
            _ => new Complex(0, -lowHz / hertz),
        };
        double Weighted(int row, Complex value) =>
            (row % 2 == 0 ? value.Real : value.Imaginary) / spectrum.ImpedancesOhms[row / 2].Magnitude;

        var (rows, terms) = (2 * spectrum.Count, count + (capacitor ? 3 : 2));
        var design = Matrix<double>.Build.Dense(rows, terms, (row, k) => Weighted(row, Term(k, spectrum.FrequenciesHz[row / 2])));
        var norms = design.ColumnNorms(2);

        // Neighbouring elements are nearly alike; a ridge at the level of rounding keeps the solution finite.
        var ridged = design.NormalizeColumns(2).Stack(Matrix<double>.Build.DenseDiagonal(terms, 1e-12));
        var measured = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(
            rows + terms, row => row < rows ? Weighted(row, spectrum.ImpedancesOhms[row / 2]) : 0);
        var ohms = ridged.QR(QRMethod.Thin).Solve(measured).PointwiseDivide(norms).ToArray();

        var (negative, positive) = (-ohms[..count].Where(each => each < 0).Sum(), ohms[..count].Where(each => each > 0).Sum());
        return (count, negative == 0 ? 1 : Math.Max(-1, 1 - (negative / positive)),
            new Residuals(spectrum, hertz => ohms.Select((each, k) => each * Term(k, hertz)).Aggregate(Complex.Add)));
    }
}
