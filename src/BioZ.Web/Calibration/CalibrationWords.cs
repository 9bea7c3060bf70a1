using BioZ.Impedance;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Calibrations;

namespace BioZ.Web.Calibration;

/// <summary>How pages and the certificate put a calibration into words.</summary>
internal static class CalibrationWords
{
    public static string Caption(this CalibrationRecord record) =>
        $"Calibration {record.Id}, {record.CreatedUtc:yyyy-MM-dd HH:mm} UTC, "
        + $"{record.TemperatureC:0.0} °C, {record.Status.Words()}";

    public static string Words(this CalibrationMethod method) => method switch
    {
        CalibrationMethod.Fixture => "Automatic fixture",
        CalibrationMethod.ThreeLoads => "Three known loads",
        _ => "Open, short and load",
    };

    /// <summary>Its status, or "expired" where only its age keeps it from use.</summary>
    public static string Standing(this CalibrationRecord record, CalibrationPolicy policy) =>
        record.MayBeUsed() && record.ValidUntilUtc(policy) < DateTime.UtcNow ? "expired" : record.Status.Words();

    public static string StandingAndDecision(this CalibrationRecord record, CalibrationPolicy policy) => record.Standing(policy)
        + (record.DecidedBy is null
            ? ""
            : $"; decided by {record.DecidedBy}, {record.DecidedUtc:yyyy-MM-dd HH:mm} UTC. {record.DecisionReason}");

    /// <summary>By its status, whatever its age.</summary>
    public static bool MayBeUsed(this CalibrationRecord record) =>
        record.Status is CalibrationStatus.Usable or CalibrationStatus.Approved;

    public static string Words(this CalibrationDecision decision) => decision.Status is { } status
        ? $"It was {status.Words()} by {decision.Actor}. {decision.Text}"
        : $"The policy was changed by {decision.Actor}. {decision.Text}";

    /// <summary>For the tone in the middle of its band.</summary>
    public static string TemperatureWords(this CompensatedCalibration calibration)
    {
        var tone = calibration.For(calibration.Curve.Points[calibration.Curve.Points.Count / 2].FrequencyHz);
        return $"Trusted from {tone.MinC:0.0} to {tone.MaxC:0.0} °C. " + (tone.DriftPerC == 0
            ? $"Calibrate at least {CompensatedCalibration.MinSpanC} °C warmer or colder, to have drift compensated."
            : $"Compensated by {1e6 * tone.DriftPerC.Real:0} ppm "
                + $"and {double.RadiansToDegrees(tone.DriftPerC.Imaginary):0.0000}° for each °C.");
    }

    public static DateTime ValidUntilUtc(this CalibrationRecord record, CalibrationPolicy policy) =>
        record.CreatedUtc.AddDays(policy.ValidDays);

    public static string BadgeClass(string standing) => standing switch
    {
        "usable" or "approved" => "badge good",
        "retired" or "expired" => "badge",
        _ => "badge warning",
    };

    public static string Coverage(this CalibrationCurve curve) => (curve.Points.Any(point => point.OnGrid)
        ? $"Any tone from {Hertz(curve.Points[0].FrequencyHz)} to {Hertz(curve.Points[^1].FrequencyHz)}"
        : $"Only {string.Join(", ", curve.Points.Select(point => Hertz(point.FrequencyHz)))}")
        + $", on {curve.RangesV.Count} ranges";

    public static IEnumerable<string> ResolutionLines(this CalibrationResult result) =>
        result.Resolution.GroupBy(check => check.TruePercent)
            .Select(step => $"A step of {step.Key:0.####} % " + (step.Where(check => !check.Passes()).ToList() is [_, ..] missed
                ? $"is not resolved at {string.Join(", ", missed.Select(check => Hertz(check.FrequencyHz)))}."
                : $"is resolved at all {step.Count()} tones tested: it reads {step.Min(check => check.MeasuredPercent):0.0000} "
                    + $"to {step.Max(check => check.MeasuredPercent):0.0000} %."))
            .DefaultIfEmpty("Not tested: that takes a fixture that can modulate.");

    public static string Hertz(double frequencyHz) => Quantity.Format(frequencyHz, "Hz", 7);
}
