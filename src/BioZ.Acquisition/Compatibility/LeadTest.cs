namespace BioZ.Acquisition.Setup;

public sealed partial class LeadTest
{
    /// <summary>For programs written against the first release.</summary>
    public LeadTest(Laboratory lab)
        : this(lab.Directory, lab.Experiment, lab.Audit, lab.Time)
    {
    }
}
