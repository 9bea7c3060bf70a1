using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;
using BioZ.Lxi.Ptp;
using BioZ.Lxi.Serving;

namespace BioZ.Emulator;

/// <summary>A module's place on the network, which it takes again after a reboot.</summary>
internal sealed record RackSlot(LocalInterface Interface, LxiPorts Ports, int StreamPort)
{
    public const int StandardStreamPort = 5030;

    public MdnsResponder? Responder { get; init; }

    public Advertisement? LastAdvertisement { get; init; }

    /// <summary>Without it, the clock runs free.</summary>
    public PtpNetwork? Ptp { get; init; }

    public ulong ClockIdentity { get; init; }

    public int[] TcpPorts => [Ports.Scpi, Ports.Web, Ports.Portmapper, Ports.Vxi11Core, StreamPort];
}
