using BioZ.Acquisition.Calibration;
using BioZ.Impedance;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Calibrations;
using BioZ.Web.Plots;

namespace BioZ.Web.Calibration;

/// <summary>A whole-band calibration as scripts ask for it. Without loads it uses the modules' fixtures.</summary>
/// <param name="LoadsOhm">Three known loads, or the one that goes with an open and a short.</param>
internal sealed record CalibrationBody(
    string?[]? Modules = null, double[]? LoadsOhm = null, double? CheckOhm = null, int[]? Channels = null)
{
    public CalibrationRequest ToRequest() =>
        new([.. (Modules ?? [])
            .Select(module => module ?? throw new InvalidRequestException("Name each module by its address or serial number."))])
        {
            Channels = Channels ?? [],
            Standards = LoadsOhm switch
            {
                null or [] when CheckOhm is null => null,
                [var load] => Standards.OpenShortLoad(load, CheckOhm),
                _ => Standards.ThreeLoads(LoadsOhm ?? [], CheckOhm),
            },
        };
}

internal sealed record DecisionBody(string? Reason = null, bool AsWrong = false);

internal sealed record PolicyBody(int ValidDays, bool RequiresApproval);

internal sealed record RecomputeBody(long[]? CalibrationIds = null);

internal sealed record Recomputed(string SessionId);

internal sealed record CalibrationListing(IReadOnlyList<CalibrationSummary> Calibrations);

internal sealed record CalibrationComparison(IReadOnlyList<CalibrationShift> Shifts);

/// <summary>The calibration that is going on, or else how the last one ended.</summary>
internal sealed record CalibratorState(
    CalibrationProgress? Progress, IReadOnlyList<CalibrationSummary> Calibrations, string? Interruption)
{
    /// <summary>The most of the patient current limit that a calibration drives. A request cannot change it.</summary>
    public double ShareOfLimit { get; } = Calibrator.ShareOfLimit;

    public static CalibratorState Of(Calibrator calibrator)
    {
        var (progress, outcome) = (calibrator.Progress, calibrator.Outcome);
        return new(progress, [.. (outcome?.Records ?? []).Select(CalibrationSummary.Of)], outcome?.Interruption);
    }
}

/// <summary>One calibration with everything that it measured.</summary>
/// <param name="Resolution">Empty if it was not tested.</param>
internal sealed record CalibrationDetail(
    CalibrationSummary Calibration, IReadOnlyList<CalibrationDetail.Check> Checks,
    IReadOnlyList<CalibrationDetail.Step> Resolution, IReadOnlyList<string> SessionIds)
{
    public static CalibrationDetail Of(CalibrationRecord record, IEnumerable<string> sessionIds)
    {
        var result = record.ReadResult();
        return new(
            CalibrationSummary.Of(record),
            [.. result.Checks.Select(check => new Check(
                check.FrequencyHz, check.BeforeOhms.Magnitude.OrNull(), double.RadiansToDegrees(check.BeforeOhms.Phase).OrNull(),
                check.ErrorPercent().OrNull(), check.ErrorDeg().OrNull(), check.NoiseOhms.OrNull()))],
            [.. result.Resolution.Select(step => new Step(step.FrequencyHz, step.TruePercent, step.MeasuredPercent.OrNull()))],
            [.. sessionIds]);
    }

    internal sealed record Check(
        double FrequencyHz, double? BeforeOhm, double? BeforeDeg, double? ErrorPercent, double? ErrorDeg, double? NoiseOhm);

    internal sealed record Step(double FrequencyHz, double TruePercent, double? MeasuredPercent);
}
