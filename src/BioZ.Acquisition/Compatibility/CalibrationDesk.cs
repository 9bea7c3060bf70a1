using BioZ.Storage.Calibrations;

namespace BioZ.Acquisition.Calibration;

public sealed partial class CalibrationDesk
{
    /// <summary>For programs written against the first release.</summary>
    public CalibrationDesk(Laboratory lab)
        : this(new CalibrationHistory(lab.Folder, lab.Audit, lab.Time), lab.Calibrations, lab.Modules, lab.Experiment, lab.Alarms)
    {
    }
}
