using BioZ.Impedance.Spectra;

namespace BioZ.Impedance.Fitting;

/// <summary>Draws starting values on the scale of a spectrum. The seed is fixed, so a fit can be repeated exactly.</summary>
internal sealed class StartSampler(Spectrum spectrum)
{
    private readonly Random _random = new(1);
    private readonly double _lowOmega = Math.Tau * spectrum.FrequenciesHz.Min();
    private readonly double _highOmega = Math.Tau * spectrum.FrequenciesHz.Max();

    public double SmallestOhms { get; } = spectrum.ImpedancesOhms.Min(ohms => ohms.Magnitude);

    public double Uniform(double low, double high) => low + ((high - low) * _random.NextDouble());

    public int Index(int count) => _random.Next(count);

    /// <summary>Within the measured band, or a little beyond it.</summary>
    public double Omega() => Math.Exp(Uniform(Math.Log(_lowOmega) - 1, Math.Log(_highOmega) + 1));

    /// <summary>From a small share of the modulus at that frequency to a little more than all of it.</summary>
    public double Ohms(double omega) =>
        Math.Max(SmallestOhms, spectrum.ImpedanceAt(omega / Math.Tau).Magnitude) * Math.Pow(10, Uniform(-1.5, 0.5));

    public double Exponent() => Uniform(0.5, 1);

    /// <summary>Mostly short, sometimes up to half a turn at the highest frequency.</summary>
    public double Delay() => Math.PI * Math.Pow(Uniform(-1, 1), 3) / _highOmega;

    /// <summary>Gives one element an impedance like the spectrum's at one frequency.</summary>
    public void Guess(ReadOnlySpan<ParameterKind> kinds, Span<double> values)
    {
        var omega = Omega();
        var (ohms, exponent) = (Ohms(omega), Exponent());
        for (var i = 0; i < kinds.Length; i++)
        {
            values[i] = kinds[i] switch
            {
                ParameterKind.Resistance => ohms,
                ParameterKind.Capacitance => 1 / (ohms * omega),
                ParameterKind.Inductance => ohms / omega,
                ParameterKind.Time => 1 / omega,
                ParameterKind.ConstantPhase => 1 / (ohms * Math.Pow(omega, exponent)),
                ParameterKind.Warburg => ohms * Math.Sqrt(omega),
                _ => exponent,
            };
        }
    }
}
