namespace BioZ.Acquisition.Safety;

/// <summary>Whether current is flowing, as far as the modules have said.</summary>
/// <param name="ShareOfLimit">Of everything that this host switched on and has not seen off.</param>
/// <param name="On">Modules that are on for this host.</param>
/// <param name="OnElsewhere">Modules that are on for another program.</param>
/// <param name="Unknown">Modules that have not just said.</param>
public sealed record CurrentStatus(
    double ShareOfLimit, IReadOnlyList<string> On, IReadOnlyList<string> OnElsewhere, IReadOnlyList<string> Unknown);
