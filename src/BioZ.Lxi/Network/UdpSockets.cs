using System.Net;
using System.Net.Sockets;
using System.Text;

namespace BioZ.Lxi.Network;

/// <summary>UDP sockets that send on one interface only and, on Linux, hear no other.</summary>
internal static class UdpSockets
{
    public const int MaxDatagramLength = 9000;
    private const int SolSocket = 1, SoBindToDevice = 25, SolIp = 0, IpMulticastAll = 49;

    /// <summary>
    /// Port 0 takes a free port for this socket alone; any other is shared with the programs that already use it.
    /// </summary>
    /// <exception cref="IOException">The port is not to be had.</exception>
    public static Socket Open(LocalInterface local, IPEndPoint at, IPAddress? group = null, int hops = 1)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            socket.ReceiveBufferSize = 1 << 20;
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, at.Port != 0);
            if (OperatingSystem.IsLinux())
            {
                socket.SetRawSocketOption(SolSocket, SoBindToDevice, Encoding.UTF8.GetBytes(local.Name.Split(':')[0] + '\0'));
                socket.SetRawSocketOption(SolIp, IpMulticastAll, BitConverter.GetBytes(0));
            }

            socket.Bind(at);
            if (group is not null)
            {
                socket.SetSocketOption(
                    SocketOptionLevel.IP, SocketOptionName.MulticastInterface, local.Address.GetAddressBytes());
                socket.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastTimeToLive, hops);
                socket.SetSocketOption(
                    SocketOptionLevel.IP, SocketOptionName.AddMembership, new MulticastOption(group, local.Address));
            }

            return socket;
        }
        catch (SocketException failure)
        {
            socket.Dispose();
            throw TcpServer.PortUnavailable("UDP", at, failure);
        }
    }

    /// <summary>A datagram that cannot be sent, as while a cable is out, is lost like any other.</summary>
    public static bool TrySend(this Socket socket, ReadOnlySpan<byte> datagram, EndPoint to)
    {
        try
        {
            return socket.SendTo(datagram, to) > 0;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    /// <summary>Hands on each datagram until cancelled. One that the receiver finds malformed is dropped.</summary>
    public static async Task ListenAsync(
        this Socket socket, Action<ReadOnlyMemory<byte>, IPEndPoint> receive, CancellationToken cancel)
    {
        var (buffer, anyone) = (new byte[MaxDatagramLength], new IPEndPoint(IPAddress.Any, 0));
        while (!cancel.IsCancellationRequested)
        {
            try
            {
                var received = await socket.ReceiveFromAsync(buffer, anyone, cancel);
                receive(buffer.AsMemory(0, received.ReceivedBytes), (IPEndPoint)received.RemoteEndPoint);
            }
            catch (Exception failure) when (failure is SocketException or WireFormatException or OperationCanceledException)
            {
                // Anyone on the network can send anything.
            }
        }
    }
}
