using System.Numerics;

namespace BioZ.Impedance.Calibration;

/// <summary>Decides whether a calibration can be trusted, and if not, what is likely wrong.</summary>
public static class CalibrationVerdict
{
    // Three standards always fit three coefficients, so wrong standards show only as coefficients no instrument has.
    private const double MaxLeadOhms = 5;
    private const double MinSourceOhms = 1000;
    private const double MaxRangeError = 0.1;

    /// <summary>The likely cause of failure, or null if it passes.</summary>
    public static string? Failure(CalibrationResult result, double temperatureSwingC)
    {
        // Cable inductance and capacitance are least at the lowest frequency.
        var lowest = result.Curve.Points[0].Correction;
        if (!Complex.IsFinite(lowest.A) || !((lowest.B / lowest.A).Magnitude < MaxLeadOhms)
            || !(lowest.C.Magnitude < 1 / MinSourceOhms))
        {
            return "The standards do not read like their values. "
                + "Check that each was connected when asked for, and is the value given.";
        }

        foreach (var (index, rangeV) in result.Curve.RangesV.Index())
        {
            if (result.Curve.Points.Any(point => !(Math.Abs(point.RangeGains[index].Magnitude - 1) <= MaxRangeError)))
            {
                return $"The {Quantity.Format(rangeV, "V")} range disagrees with the largest by over 10 %. "
                    + "The input amplifier may be damaged.";
            }
        }

        if (result.Checks.Where(check => !check.Passes())
            .MaxBy(check => (check.AfterOhms / check.TrueOhms - 1).Magnitude) is not { } worst)
        {
            return null;
        }

        var isNoisy = worst.NoiseOhms > 0.005 * worst.TrueOhms.Magnitude;
        var cause = isNoisy ? "The reading is noisy: look for interference or a loose contact."
            : temperatureSwingC > 1 ? "The module's temperature was still moving: let it warm up, then calibrate again."
            : "A standard is probably not its stated value, or a contact changed between steps.";
        var error = FormattableString.Invariant($"{worst.ErrorPercent():0.000} % and {worst.ErrorDeg():0.000}°");
        return $"Verification is off by {error} at {Quantity.Format(worst.FrequencyHz, "Hz")}. {cause}";
    }
}
