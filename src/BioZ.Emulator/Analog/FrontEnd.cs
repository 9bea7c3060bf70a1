using System.Numerics;

namespace BioZ.Emulator.Analog;

/// <summary>
/// The analog errors of one source and its input, which calibration has to remove. They follow from the serial number.
/// </summary>
internal sealed class FrontEnd
{
    public const double ReferenceTemperatureC = 30;

    /// <summary>Nominal, for every unit: that of the 95 Hz high-pass.</summary>
    public const double SettlingTimeConstantNs = 1e9 / (Math.Tau * 95);

    private readonly double _highPassHz, _lowPassHz, _amplifierHz, _delayS, _sourceOhms, _gainPerK, _radiansPerK;
    private readonly Dictionary<double, double> _rangeGains;

    public FrontEnd(int serial, IEnumerable<double> rangesV, int input = 0, double partTolerance = 0.1)
    {
        var random = new Random(Tolerances.Mix(serial, input));
        _highPassHz = random.Around(95, partTolerance);
        _lowPassHz = random.Around(160e3, partTolerance);
        _amplifierHz = random.Around(6.8e6, partTolerance);
        _delayS = random.Around(632e-9, partTolerance);
        _sourceOhms = random.Around(20e3, partTolerance);
        LeadOhms = random.Around(0.3, partTolerance);
        _gainPerK = random.Around(-120e-6, partTolerance);
        _radiansPerK = random.Around(double.DegreesToRadians(-0.01), partTolerance);
        _rangeGains = rangesV.ToDictionary(volts => volts, _ => random.Around(1, 0.15 * partTolerance));
    }

    /// <summary>Of the path that the source shares with its own input.</summary>
    public double LeadOhms { get; }

    /// <summary>From 28 towards 34 °C: 0.2 K a minute at first, which moves the gain by 24 ppm a minute.</summary>
    public static double WarmUpTemperatureC(double poweredS) => 34 - (6 * Math.Exp(-poweredS / 1800));

    /// <summary>The share of the set current that flows through a load: the source is a voltage behind a resistor.</summary>
    public Complex DeliveredShare(Complex loadOhms)
    {
        var total = loadOhms + _sourceOhms;
        return Complex.Conjugate(total) * (_sourceOhms / ((total.Real * total.Real) + (total.Imaginary * total.Imaginary)));
    }

    /// <summary>The gain of the filters, the delay and the range's amplifier, at the reference temperature.</summary>
    public Complex Response(double hertz, double rangeV)
    {
        var s = new Complex(0, hertz);
        return s / (s + _highPassHz) / (1 + (s / _lowPassHz)) / (1 + (s / _amplifierHz))
            * Complex.FromPolarCoordinates(RangeGain(rangeV), -Math.Tau * hertz * _delayS);
    }

    public double RangeGain(double rangeV) => _rangeGains[rangeV];

    public Complex Drift(double temperatureC) => Complex.FromPolarCoordinates(
        1 + (_gainPerK * (temperatureC - ReferenceTemperatureC)), _radiansPerK * (temperatureC - ReferenceTemperatureC));
}
