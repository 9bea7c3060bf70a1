using BioZ.Storage.Calibrations;

namespace BioZ.Web.Calibration;

/// <summary>A calibration as commands and routes report it.</summary>
internal sealed record CalibrationSummary(
    long Id, string Module, int Channel, string Firmware, DateTime CreatedUtc, string Person, CalibrationMethod Method,
    bool IsVirtual, CalibrationStatus Status, string? DecidedBy, DateTime? DecidedUtc, string? DecisionReason,
    double TemperatureC, int Frequencies, string VerifiedOn, double? WorstErrorPercent, double? WorstErrorDeg, string? Failure,
    string Revision)
{
    public static CalibrationSummary Of(CalibrationRecord record)
    {
        var result = record.ReadResult();
        static double? Worst(IEnumerable<double> errors) => errors.Where(double.IsFinite).Max(error => (double?)Math.Abs(error));
        return new(
            record.Id, record.SerialNumber, record.Channel, record.Firmware, record.CreatedUtc, record.Person, record.Method,
            record.IsVirtual, record.Status, record.DecidedBy, record.DecidedUtc, record.DecisionReason, record.TemperatureC,
            result.Curve.Points.Count, result.VerifiedOn, Worst(result.Checks.Select(check => check.ErrorPercent())),
            Worst(result.Checks.Select(check => check.ErrorDeg())), record.Failure, record.Revision());
    }

    public string Errors() => WorstErrorPercent is null ? "–" : $"{WorstErrorPercent:0.000} % and {WorstErrorDeg:0.000}°";

    public override string ToString() =>
        $"Calibration {Id} of {Module}, channel {Channel}, {(Failure is null ? "passed" : "failed")}: "
        + $"{Frequencies} frequencies at {TemperatureC:0.0} °C, within {Errors()} on {VerifiedOn}."
        + (Status == CalibrationStatus.AwaitingApproval ? " An admin must approve it." : "");
}
