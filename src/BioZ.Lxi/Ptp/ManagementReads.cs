using BioZ.Lxi.Modules;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Ptp;

/// <summary>Answers management requests for a clock's data sets. Nothing can be set this way.</summary>
internal static class ManagementReads
{
    private const int Get = 0, Set = 1, Response = 2, Command = 3, Acknowledge = 4;
    private const int ManagementTlv = 1, ErrorTlv = 2, NotSupported = 6;
    private const int TwoStep = 1, EndToEnd = 1, PtpVersion = 2;

    public static PtpMessage? Answer(PtpMessage request, OrdinaryClock clock)
    {
        var reader = new WireReader(request.Management);
        var (startingHops, hops, action, _) = (reader.Byte(), reader.Byte(), reader.Byte() & 0xF, reader.Byte());
        var (tlv, _, id) = (reader.UInt16(), reader.UInt16(), reader.UInt16());
        if (tlv != ManagementTlv || action is not (Get or Set or Command)
            || (request.Target.Clock != ulong.MaxValue && request.Target.Clock != clock.Port.Clock)
            || (request.Target.Port != ushort.MaxValue && request.Target.Port != clock.Port.Port))
        {
            return null;
        }

        var hopsBack = Math.Max(startingHops - hops, 0);
        var reply = new WireWriter().Byte(hopsBack).Byte(hopsBack).Byte(action == Command ? Acknowledge : Response).Byte(0);
        reply = action == Get && DataSet(id, clock) is { } data
            ? reply.UInt16(ManagementTlv).UInt16(2 + data.Length).UInt16(id).Bytes(data.ToArray())
            : reply.UInt16(ErrorTlv).UInt16(8).UInt16(NotSupported).UInt16(id).Int32(0);
        return new PtpMessage(PtpType.Management, clock.Port, request.Sequence)
        {
            Flags = request.Flags & PtpFlags.Unicast,
            Target = request.Source,
            Management = reply.ToArray(),
        };
    }

    private static WireWriter? DataSet(int id, OrdinaryClock clock)
    {
        const int Null = 0, Default = 0x2000, Current = 0x2001, Parent = 0x2002, TimeProperties = 0x2003, Port = 0x2004;
        const int Priority1 = 0x2005, Priority2 = 0x2006, Domain = 0x2007, LinuxPtpTimeStatus = 0xC000;
        var (data, master, slave) = (new WireWriter(), clock.Grandmaster, clock.Slave);
        return id switch
        {
            Null => data,
            Default => clock.Own.WriteClock(data.Byte(TwoStep).Byte(0).UInt16(1)).UInt16(0),
            Current => data.UInt16(slave is null ? 0 : master.StepsRemoved + 1).Int64(Scaled(slave?.OffsetNs))
                .Int64(Scaled(slave?.PathDelayNs)),

            // The parent's statistics are marked as not computed.
            Parent => master.WriteClock(
                (slave?.Master ?? clock.Port with { Port = 0 }).Write(data).UInt16(0).UInt16(0xFFFF).Int32(int.MaxValue)),
            TimeProperties => data.UInt16(master.UtcOffsetS).Byte((int)master.TimeFlags).Byte(master.TimeSource),
            Port => clock.Port.Write(data).Byte(PortState(clock.Reading.State))
                .Byte(slave?.LogDelayRequestInterval ?? OrdinaryClock.LogDelayRequestInterval).Int64(0)
                .Byte(OrdinaryClock.LogAnnounceInterval).Byte(ForeignMasters.SilentIntervals).Byte(OrdinaryClock.LogSyncInterval)
                .Byte(EndToEnd).Byte(0).Byte(PtpVersion),
            Priority1 => data.Byte(clock.Own.Priority1).Byte(0),
            Priority2 => data.Byte(clock.Own.Priority2).Byte(0),
            Domain => data.UInt16(0),
            LinuxPtpTimeStatus =>
                data.Int64(slave?.OffsetNs ?? 0).Bytes(new byte[30]).Int32(slave is null ? 0 : 1).Int64((long)master.Grandmaster),
            _ => null,
        };
    }

    private static long Scaled(long? nanoseconds) => long.CreateSaturating((Int128)(nanoseconds ?? 0) << 16);

    private static int PortState(ClockState state) => state switch
    {
        ClockState.Listen => 4,
        ClockState.Master => 6,
        ClockState.Uncal => 8,
        ClockState.Slave => 9,
        _ => 3,
    };
}
