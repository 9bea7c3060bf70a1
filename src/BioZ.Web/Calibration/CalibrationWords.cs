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
        record.Status is CalibrationStatus.Usable or CalibrationStatus.Approved && record.ValidUntilUtc(policy) < DateTime.UtcNow
            ? "expired"
            : record.Status.Words();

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
