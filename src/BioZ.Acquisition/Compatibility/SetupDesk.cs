namespace BioZ.Acquisition.Setup;

public sealed partial class SetupDesk
{
    /// <summary>For programs written against the first release.</summary>
    public SetupDesk(Laboratory lab)
        : this(lab.Directory, lab.Modules, lab.Experiment, lab.Audit)
    {
    }
}
