using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Discovery;

/// <summary>
/// Asks once by DNS-SD from a port of its own (RFC 6762, section 5.1). Devices answer that by unicast, at once, where a multicast
/// answer may have to wait a second. It also works while another program keeps the mDNS port to itself.
/// </summary>
internal sealed class OneShotSource(LocalInterface local, int port) : IDeviceSource
{
    private readonly Lock _gate = new();
    private readonly Socket _socket = UdpSockets.Open(local, new IPEndPoint(local.Address, 0), MdnsPort.Group, hops: 255);
    private readonly ServiceCache _cache = new(local, long.MaxValue);

    public Task ListenAsync(CancellationToken cancel)
    {
        var query = new DnsMessage { Questions = [.. ServiceCache.BrowseQuestions] };
        _socket.TrySend(query.ToBytes(), new IPEndPoint(MdnsPort.Group, port));
        return _socket.ListenAsync(Receive, cancel);
    }

    public IReadOnlyList<DiscoveredDevice> Look()
    {
        lock (_gate)
        {
            _cache.Expire(Environment.TickCount64);
            return [.. _cache.Devices()];
        }
    }

    public void Dispose() => _socket.Dispose();

    private void Receive(ReadOnlyMemory<byte> datagram, IPEndPoint sender)
    {
        if (sender.Port == port && local.IsOnSubnet(sender.Address) && DnsMessage.Read(datagram) is { IsResponse: true } response)
        {
            lock (_gate)
            {
                _cache.Add(response, Environment.TickCount64);
            }
        }
    }
}
