using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Serving;

/// <summary>A device's ports; 0 takes a free one.</summary>
public sealed record LxiPorts(int Scpi = 0, int Web = 0, int Portmapper = 0, int Vxi11Core = 0)
{
    public static LxiPorts Standard { get; } = new(DeviceAddress.DefaultPort, 80, Vxi11.Portmapper.StandardPort);
}

/// <summary>What an <see cref="LxiDevice"/> is and where it listens.</summary>
public sealed record LxiDeviceOptions(DeviceIdentity Identity, ScpiCommandSet Commands, LocalInterface Interface, LxiPorts Ports)
{
    /// <summary>Without one, the device is found only by its address or by VXI-11 broadcast.</summary>
    public MdnsResponder? Responder { get; init; }

    /// <summary>What it last advertised, so that names won in a conflict outlast a restart.</summary>
    public Advertisement? LastAdvertisement { get; init; }

    /// <summary>TXT keys beside those of LXI, as <c>key=value</c>.</summary>
    public IReadOnlyList<string> ExtraKeys { get; init; } = [];

    /// <summary>Further rows of the welcome page.</summary>
    public Func<IEnumerable<(string Name, string Value)>> Status { get; init; } = () => [];

    /// <summary>Awaited before anything received on a connection is acted on.</summary>
    public Func<CancellationToken, Task> Ready { get; init; } = _ => Task.CompletedTask;
}
