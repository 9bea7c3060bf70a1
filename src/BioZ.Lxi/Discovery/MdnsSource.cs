using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Discovery;

/// <summary>Finds devices by DNS-SD: the socket and the clock of a <see cref="ServiceQuerier"/>.</summary>
internal sealed class MdnsSource : IDeviceSource
{
    private readonly Lock _gate = new();
    private readonly IPEndPoint _group;
    private readonly Socket _socket;
    private readonly ServiceCache _cache;
    private readonly ServiceQuerier _querier;
    private IReadOnlyList<DiscoveredDevice> _devices = [];

    /// <param name="longestLifeMs">Shortens the lifetime of any record that claims more.</param>
    public MdnsSource(LocalInterface local, int port, long longestLifeMs)
    {
        (_group, _socket) = (new IPEndPoint(MdnsPort.Group, port), MdnsPort.Open(local, port));
        _cache = new ServiceCache(local, longestLifeMs);
        _querier = new ServiceQuerier(_cache, Random.Shared, Environment.TickCount64);
    }

    public Task ListenAsync(CancellationToken cancel) => _socket.ListenAsync(Receive, cancel);

    /// <inheritdoc cref="ServiceQuerier.StartOver"/>
    public void StartOver()
    {
        lock (_gate)
        {
            _querier.StartOver(Environment.TickCount64);
        }
    }

    public IReadOnlyList<DiscoveredDevice> Look()
    {
        lock (_gate)
        {
            var nowMs = Environment.TickCount64;
            if (nowMs >= _querier.DueMs)
            {
                _querier.Tick(nowMs).ForEach(query => _socket.TrySend(query.ToBytes(), _group));
                _devices = [.. _cache.Devices()];
            }

            return _devices;
        }
    }

    public void Dispose() => _socket.Dispose();

    private void Receive(ReadOnlyMemory<byte> datagram, IPEndPoint sender)
    {
        if (sender.Port == _group.Port && DnsMessage.Read(datagram) is { IsResponse: true } response)
        {
            lock (_gate)
            {
                _querier.Receive(response, Environment.TickCount64);
            }
        }
    }
}
