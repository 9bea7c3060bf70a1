using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;

namespace BioZ.Web.Status;

/// <summary>Says why a button that switches current on is disabled. The interlock is what refuses a start.</summary>
internal sealed class StartObstacle(Calibrator calibrator, Experiment experiment, Interlock interlock)
{
    /// <summary>Null if nothing else is measuring.</summary>
    public string? Now => (calibrator.Progress, experiment.Run, interlock.Status().Meter) switch
    {
        ({ } calibration, _, _) => $"Nothing else can start until the calibration that {calibration.Operator} began has ended.",
        (_, _, { State: not OutputState.Off } meter) =>
            $"Nothing else can start until the bench meter {meter.Title} is switched off.",
        (_, { EndReason: null } run, _) => $"Nothing else can start until the run that {run.Operator} began is stopped.",
        _ => null,
    };
}
