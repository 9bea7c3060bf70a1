using System.Numerics;

namespace BioZ.Impedance.Calibration;

/// <summary>A calibration curve and the module temperature that it was measured at.</summary>
public sealed record CurveAtTemperature(CalibrationCurve Curve, double TemperatureC);

/// <summary>A calibration, carried to other temperatures by what the same input's other calibrations show of its drift.</summary>
public sealed class CompensatedCalibration(CurveAtTemperature calibration, IReadOnlyList<CurveAtTemperature> others)
{
    /// <summary>Over a smaller span, noise would be mistaken for drift.</summary>
    public const double MinSpanC = 3;

    /// <summary>How far beyond the temperatures seen a calibration is still trusted.</summary>
    internal const double MarginC = 3;

    public CalibrationCurve Curve => calibration.Curve;

    /// <summary>Everything that one tone needs, worked out once.</summary>
    public ToneCalibration For(double frequencyHz)
    {
        List<CurveAtTemperature> seen = [calibration, .. others.Where(other => other.Curve.Covers(frequencyHz))];
        var (coldestC, warmestC) = (seen.Min(each => each.TemperatureC), seen.Max(each => each.TemperatureC));
        if (warmestC - coldestC < MinSpanC)
        {
            return new(
                frequencyHz, calibration, Complex.Zero, calibration.TemperatureC - MarginC, calibration.TemperatureC + MarginC);
        }

        // The least-squares slope of log gain on temperature: magnitude in its real part, phase in its imaginary part.
        var (topV, meanC) = (Curve.RangesV[^1], seen.Average(each => each.TemperatureC));
        var gain = Curve.At(frequencyHz, topV).A;
        var moment = seen.Aggregate(Complex.Zero, (sum, each) =>
            sum + ((each.TemperatureC - meanC) * Complex.Log(each.Curve.At(frequencyHz, topV).A / gain)));
        return new(frequencyHz, calibration, moment / seen.Sum(each => Math.Pow(each.TemperatureC - meanC, 2)),
            coldestC - MarginC, warmestC + MarginC);
    }
}

/// <summary>One tone's correction at any range and temperature.</summary>
/// <param name="DriftPerC">The change in log gain per degree; zero where it has not been learned.</param>
public sealed record ToneCalibration(
    double FrequencyHz, CurveAtTemperature Calibration, Complex DriftPerC, double MinC, double MaxC)
{
    public Correction At(double rangeV, double temperatureC) =>
        Calibration.Curve.At(FrequencyHz, rangeV).Amplified(Complex.Exp(DriftPerC * (temperatureC - Calibration.TemperatureC)));

    public bool Covers(double temperatureC) => temperatureC >= MinC && temperatureC <= MaxC;
}
