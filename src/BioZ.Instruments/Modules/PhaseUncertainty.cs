using BioZ.Impedance;

namespace BioZ.Acquisition.Modules;

/// <summary>What the modules' clock errors do to a phase measured between two of them.</summary>
public static class PhaseUncertainty
{
    /// <summary>Beyond this, the phase of a transfer impedance says more about the clocks than about the tissue.</summary>
    public const double MeaningfulDeg = ClockPhaseError.MeaningfulDeg;

    /// <inheritdoc cref="ClockPhaseError.Degrees"/>
    public static double Degrees(double frequencyHz, double offsetNs) => ClockPhaseError.Degrees(frequencyHz, offsetNs);

    /// <summary>The rms offset between two modules' clocks, by their own estimates; null without a common grandmaster.</summary>
    public static double? OffsetNs(ModuleStatus one, ModuleStatus other) =>
        one is { IsReachable: true, Clock.IsLocked: true } && other is { IsReachable: true, Clock.IsLocked: true }
        && one.Clock.Grandmaster == other.Clock.Grandmaster
            ? ClockPhaseError.Combined(one.ClockRmsNs, other.ClockRmsNs)
            : null;
}
