using BioZ.Lxi.Network;

namespace BioZ.Lxi.Ptp;

/// <summary>
/// The grandmaster that an Announce message offers. The defaults are those of a clock with only its own crystal.
/// </summary>
internal sealed record MasterOffer(ulong Grandmaster)
{
    private const int InternalOscillator = 0xA0;

    public int Priority1 { get; init; } = 128;

    /// <summary>Class, accuracy and variance, as they stand in the message and in the order in which they count.</summary>
    public uint Quality { get; init; } = 0xF8_FE_FFFF;

    public int Priority2 { get; init; } = 128;
    public int StepsRemoved { get; init; }
    public int UtcOffsetS { get; init; } = PtpTime.TaiMinusUtcS;
    public PtpFlags TimeFlags { get; init; } = PtpFlags.PtpTimescale | PtpFlags.UtcOffsetValid;
    public int TimeSource { get; init; } = InternalOscillator;

    /// <summary>The best-master order: lowest wins.</summary>
    public (int, uint, int, ulong, int) Rank => (Priority1, Quality, Priority2, Grandmaster, StepsRemoved);

    /// <summary>A grandmaster that does not claim the PTP timescale sends UTC, whatever offset it announces.</summary>
    public int SecondsAheadOfUtc => TimeFlags.HasFlag(PtpFlags.PtpTimescale) ? UtcOffsetS : 0;

    public static MasterOffer Read(WireReader reader, PtpFlags flags) => new(0)
    {
        TimeFlags = flags & PtpFlags.TimeProperties,
        UtcOffsetS = (short)reader.UInt16(),
        Priority1 = reader.UInt16() & 0xFF,
        Quality = (uint)reader.Int32(),
        Priority2 = reader.Byte(),
        Grandmaster = (ulong)reader.Int64(),
        StepsRemoved = reader.UInt16(),
        TimeSource = reader.Byte(),
    };

    public WireWriter Write(WireWriter writer) =>
        WriteClock(writer.UInt16(UtcOffsetS).Byte(0)).UInt16(StepsRemoved).Byte(TimeSource);

    /// <summary>The run of fields that the management data sets share with Announce.</summary>
    public WireWriter WriteClock(WireWriter writer) =>
        writer.Byte(Priority1).Int32((int)Quality).Byte(Priority2).Int64((long)Grandmaster);
}
