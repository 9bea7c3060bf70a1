using BioZ.Acquisition;
using BioZ.Acquisition.Modules;

namespace BioZ.Web.Status;

/// <summary>Says why a button that switches current on is disabled. The interlock is what refuses a start.</summary>
internal static class StartObstacle
{
    /// <summary>Null if nothing else is measuring.</summary>
    public static string? Of(Laboratory lab) => lab switch
    {
        { Calibrator.Progress: { } calibration } =>
            $"Nothing else can start until the calibration that {calibration.Operator} began has ended.",
        { Experiment.Run: { EndReason: null } run } =>
            $"Nothing else can start until the run that {run.Operator} began is stopped.",
        _ => lab.Interlock.Status().Meter is { State: not OutputState.Off } meter
            ? $"Nothing else can start until the bench meter {meter.Title} is switched off."
            : null,
    };
}
