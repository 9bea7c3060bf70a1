namespace BioZ.Impedance;

/// <summary>What the error between two instruments' clocks does to a phase that is measured between them.</summary>
internal static class ClockPhaseError
{
    /// <summary>Beyond this, the phase of a transfer impedance says more about the clocks than about the tissue.</summary>
    public const double MeaningfulDeg = 5;

    /// <summary>Software timestamps hide an offset of about this size from a module's own servo.</summary>
    public const double UnseenOffsetNs = 100;

    /// <summary>A clock offset turns a tone's phase by <c>360 f dt</c> degrees.</summary>
    public static double Degrees(double frequencyHz, double offsetNs) => 360 * frequencyHz * offsetNs * 1e-9;

    /// <summary>Whether a phase that is uncertain by so much may be shown.</summary>
    public static bool IsMeaningful(double uncertaintyDeg) => uncertaintyDeg <= MeaningfulDeg;

    /// <summary>The rms offset between two clocks under one grandmaster, from the rms of each one's own estimates.</summary>
    public static double Combined(double oneNs, double otherNs) =>
        Math.Sqrt((oneNs * oneNs) + (otherNs * otherNs) + (UnseenOffsetNs * UnseenOffsetNs));
}
