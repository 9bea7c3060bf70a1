namespace BioZ.Acquisition.Modules;

/// <summary>What the modules' clock errors do to a phase measured between two of them.</summary>
public static class PhaseUncertainty
{
    /// <summary>Beyond this, the phase of a transfer impedance says more about the clocks than about the tissue.</summary>
    public const double MeaningfulDeg = 5;

    // Software timestamps hide an offset of about this size from the module's own servo.
    internal const double UnseenOffsetNs = 100;

    /// <summary>A clock offset turns a tone's phase by <c>360 f dt</c> degrees.</summary>
    public static double Degrees(double frequencyHz, double offsetNs) => 360 * frequencyHz * offsetNs * 1e-9;

    /// <summary>Whether a phase that is uncertain by so much may be shown.</summary>
    public static bool IsMeaningful(double uncertaintyDeg) => uncertaintyDeg <= MeaningfulDeg;

    /// <summary>The rms offset between two clocks under one grandmaster, from the rms of each one's own estimates.</summary>
    public static double Combined(double oneNs, double otherNs) =>
        Math.Sqrt((oneNs * oneNs) + (otherNs * otherNs) + (UnseenOffsetNs * UnseenOffsetNs));

    /// <summary>The rms offset between two modules' clocks, by their own estimates; null without a common grandmaster.</summary>
    public static double? OffsetNs(ModuleStatus one, ModuleStatus other) =>
        one is { IsReachable: true, Clock.IsLocked: true } && other is { IsReachable: true, Clock.IsLocked: true }
        && one.Clock.Grandmaster == other.Clock.Grandmaster
            ? Combined(one.ClockRmsNs, other.ClockRmsNs)
            : null;
}
