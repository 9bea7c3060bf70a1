using System.Globalization;
using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Mdns;

/// <summary>The UDP port of multicast DNS. Programs that agree on another one find each other and nothing else.</summary>
public static class MdnsPort
{
    public const int Standard = 5353;
    public const string Variable = "BIOZ_MDNS_PORT";

    internal static IPAddress Group { get; } = IPAddress.Parse("224.0.0.251");

    /// <summary>The port in <see cref="Variable"/>, or else the standard one.</summary>
    /// <exception cref="FormatException">The variable holds something else.</exception>
    public static int FromEnvironment() => Environment.GetEnvironmentVariable(Variable) switch
    {
        null or "" => Standard,
        var text when ushort.TryParse(text, CultureInfo.InvariantCulture, out var port) && port > 0 => port,
        _ => throw new FormatException($"{Variable} is not a port: set it to a number from 1 to 65535, or unset it."),
    };

    /// <summary>A port that nothing on this machine uses at the moment.</summary>
    public static int PickPrivate()
    {
        using var socket = UdpSockets.Open(LocalInterface.Loopback, new IPEndPoint(IPAddress.Any, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }

    // Bound to the group where that is allowed, so as never to take a unicast reply that was meant for avahi.
    internal static Socket Open(LocalInterface local, int port) =>
        UdpSockets.Open(local, new IPEndPoint(OperatingSystem.IsLinux() ? Group : IPAddress.Any, port), Group, hops: 255);
}
