using BioZ.Acquisition.Modules;

namespace BioZ.Acquisition.Safety;

/// <summary>A bench meter whose signal may be on. The patient current limit does not apply to it.</summary>
/// <param name="State">Unknown if its run has ended without the meter confirming zero.</param>
public sealed record MeterOutput(string Title, OutputState State);

/// <summary>Whether current is flowing, as far as the modules have said.</summary>
/// <param name="ShareOfLimit">Of everything that this host switched on and has not seen off.</param>
/// <param name="On">Modules that are on for this host.</param>
/// <param name="OnElsewhere">Modules that are on for another program.</param>
/// <param name="Unknown">Modules that have not just said.</param>
public sealed record CurrentStatus(
    double ShareOfLimit, IReadOnlyList<string> On, IReadOnlyList<string> OnElsewhere, IReadOnlyList<string> Unknown)
{
    /// <summary>Null unless a bench meter of this data folder is running, or was left on.</summary>
    public MeterOutput? Meter { get; init; }
}
