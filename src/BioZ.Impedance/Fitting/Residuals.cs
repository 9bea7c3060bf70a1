using System.Numerics;
using BioZ.Impedance.Spectra;

namespace BioZ.Impedance.Fitting;

/// <summary>What a fit leaves unexplained at each point, in the spectrum's order.</summary>
public sealed class Residuals
{
    internal Residuals(Spectrum spectrum, Func<double, Complex> fitted)
    {
        FrequenciesHz = spectrum.FrequenciesHz;
        Relative =
            [.. spectrum.FrequenciesHz.Zip(spectrum.ImpedancesOhms, (hertz, ohms) => (ohms - fitted(hertz)) / ohms.Magnitude)];
        RelativeRms = Math.Sqrt(Relative.Average(Elements.SquaredModulus));
    }

    public IReadOnlyList<double> FrequenciesHz { get; }

    /// <summary>(measured - fitted) / |measured|</summary>
    public IReadOnlyList<Complex> Relative { get; }

    public double RelativeRms { get; }

    /// <summary>The largest real or imaginary part, without its sign.</summary>
    public double Largest => Relative.Max(LargerPart);

    internal static double LargerPart(Complex residual) => Math.Max(Math.Abs(residual.Real), Math.Abs(residual.Imaginary));
}
