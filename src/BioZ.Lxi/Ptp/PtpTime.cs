namespace BioZ.Lxi.Ptp;

/// <summary>PTP's timescale and intervals.</summary>
public static class PtpTime
{
    public const int TaiMinusUtcS = 37;
    internal const long SecondNs = 1_000_000_000;

    /// <summary>An interval from its base-2 logarithm, kept to what a sane network uses.</summary>
    internal static long IntervalNs(int logSeconds) => (long)Math.ScaleB(SecondNs, Math.Clamp(logSeconds, -7, 6));
}
