using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Ptp;

/// <summary>
/// A multicast socket that tells when each datagram left or arrived: by the kernel's stamps if it can, else by its own.
/// </summary>
internal sealed class StampedSocket : IDisposable
{
    private static readonly IPAddress Group = IPAddress.Parse("224.0.1.129");

    private readonly IPEndPoint _group;

    public StampedSocket(LocalInterface local, int port, bool wantsKernelStamps)
    {
        Socket = UdpSockets.Open(local, new IPEndPoint(IPAddress.Any, port), Group);
        _group = new IPEndPoint(Group, ((IPEndPoint)Socket.LocalEndPoint!).Port);
        HasKernelStamps = wantsKernelStamps && KernelStamps.TryEnable(Socket);
    }

    public Socket Socket { get; }

    public bool HasKernelStamps { get; }

    /// <param name="to">Null for the group.</param>
    /// <returns>The machine time at which it left, if that is known.</returns>
    public long? Send(byte[] datagram, IPAddress? to)
    {
        var beforeNs = MachineTime.NowNs;
        if (!Socket.TrySend(datagram, to is null ? _group : new IPEndPoint(to, _group.Port)))
        {
            return null;
        }

        return HasKernelStamps ? KernelStamps.AwaitSent(Socket, beforeNs) : beforeNs;
    }

    /// <summary>The next datagram, if one is waiting.</summary>
    public (int Length, IPAddress Sender, long MachineNs)? TryReceive(byte[] buffer)
    {
        if (HasKernelStamps)
        {
            return KernelStamps.TryReceive(Socket, buffer);
        }

        try
        {
            EndPoint sender = _group;
            return Socket.Poll(0, SelectMode.SelectRead) && Socket.ReceiveFrom(buffer, ref sender) is var length
                ? (length, ((IPEndPoint)sender).Address, MachineTime.NowNs)
                : null;
        }
        catch (SocketException)
        {
            return null;
        }
    }

    public void Dispose() => Socket.Dispose();
}
