namespace BioZ.Emulator;

/// <summary>The kinds of module that can be emulated.</summary>
public enum VirtualModel
{
    /// <summary>One site, 18 bits at 2 MS/s.</summary>
    M1,

    /// <summary>Four sites on a matrix of 16 electrodes, 16 bits at 100 kS/s.</summary>
    Q4,
}
