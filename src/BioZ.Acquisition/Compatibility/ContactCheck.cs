namespace BioZ.Acquisition.Setup;

public sealed partial class ContactCheck
{
    /// <summary>For programs written against the first release.</summary>
    public ContactCheck(Laboratory lab)
        : this(lab.Experiment, lab.Time)
    {
    }
}
