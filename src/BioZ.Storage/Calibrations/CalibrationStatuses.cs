namespace BioZ.Storage.Calibrations;

/// <summary>The words for a calibration's status, and the changes that are allowed.</summary>
public static class CalibrationStatuses
{
    public static string Words(this CalibrationStatus status) => status switch
    {
        CalibrationStatus.AwaitingApproval => "awaiting approval",
        CalibrationStatus.RetiredAsWrong => "retired as wrong",
        _ => status.ToString().ToLowerInvariant(),
    };

    /// <summary>
    /// Nothing comes back into use. One that was never trusted cannot be merely retired, for that counts as evidence of drift.
    /// </summary>
    public static bool CanBecome(this CalibrationStatus status, CalibrationStatus next) => (status, next) is
        (CalibrationStatus.AwaitingApproval or CalibrationStatus.Usable, CalibrationStatus.Approved)
        or (CalibrationStatus.Usable or CalibrationStatus.Approved, CalibrationStatus.Retired)
        or (not (CalibrationStatus.Failed or CalibrationStatus.RetiredAsWrong), CalibrationStatus.RetiredAsWrong);
}
