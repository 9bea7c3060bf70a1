using System.Numerics;

namespace BioZ.Impedance.Calibration;

/// <summary>A known load measured after the fit, as read before and after correction.</summary>
/// <param name="NoiseOhms">The rms scatter of one corrected frame.</param>
public sealed record CalibrationCheck(
    double FrequencyHz, Complex TrueOhms, Complex BeforeOhms, Complex AfterOhms, double NoiseOhms)
{
    public const double TolerancePercent = 0.1;
    public const double ToleranceDeg = 0.1;

    public double ErrorPercent() => 100 * ((AfterOhms / TrueOhms).Magnitude - 1);

    public double ErrorDeg() => double.RadiansToDegrees((AfterOhms / TrueOhms).Phase);

    public bool Passes() => Math.Abs(ErrorPercent()) <= TolerancePercent && Math.Abs(ErrorDeg()) <= ToleranceDeg;
}

/// <summary>Whether a small switched change in the fixture's resistor is seen at its true size.</summary>
public sealed record ResolutionCheck(double FrequencyHz, double TruePercent, double MeasuredPercent)
{
    public bool Passes() => Math.Abs((MeasuredPercent / TruePercent) - 1) <= 0.1;
}

/// <summary>All that one calibration found.</summary>
/// <param name="Standards">What it was fitted on, in words.</param>
/// <param name="VerifiedOn">What <paramref name="Checks"/> were measured on, in words.</param>
/// <param name="Resolution">Empty where the fixture cannot modulate: the resolution was then not tested.</param>
public sealed record CalibrationResult(
    CalibrationCurve Curve, string Standards, string VerifiedOn, IReadOnlyList<CalibrationCheck> Checks,
    IReadOnlyList<ResolutionCheck> Resolution);
