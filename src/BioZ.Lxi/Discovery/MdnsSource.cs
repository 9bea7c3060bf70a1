using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Discovery;

/// <summary>Finds devices by DNS-SD.</summary>
internal sealed class MdnsSource(LocalInterface local, int port, long silenceMs) : IDeviceSource
{
    private const int QuestionsPerQuery = 12, MaxOpenQuestions = 600, ExpiryCheckMs = 1000;

    private readonly Lock _gate = new();
    private readonly Socket _socket = MdnsPort.Open(local, port);
    private readonly ServiceCache _cache = new(local, silenceMs);
    private HashSet<DnsQuestion> _followedUp = [];
    private IReadOnlyList<DiscoveredDevice> _devices = [];
    private long _staleAtMs;

    public Task ListenAsync(CancellationToken cancel) => _socket.ListenAsync(Receive, cancel);

    public void Ask()
    {
        lock (_gate)
        {
            // No known answers are listed: every device is to answer, since that is how a departure without goodbye shows.
            Send(ServiceCache.BrowseQuestions);
            _followedUp.Clear();
        }
    }

    public IReadOnlyList<DiscoveredDevice> Look()
    {
        lock (_gate)
        {
            var nowMs = Environment.TickCount64;
            if (nowMs >= _staleAtMs)
            {
                _cache.Expire(nowMs);
                var open = _cache.OpenQuestions(nowMs).Take(MaxOpenQuestions).ToHashSet();
                Send(open.Except(_followedUp));
                (_followedUp, _devices, _staleAtMs) = (open, [.. _cache.Devices()], nowMs + ExpiryCheckMs);
            }

            return _devices;
        }
    }

    public void Dispose() => _socket.Dispose();

    private void Receive(ReadOnlyMemory<byte> datagram, IPEndPoint sender)
    {
        if (sender.Port == port && DnsMessage.Read(datagram) is { IsResponse: true } response)
        {
            lock (_gate)
            {
                _cache.Add(response, Environment.TickCount64);
                _staleAtMs = 0;
            }
        }
    }

    private void Send(IEnumerable<DnsQuestion> questions)
    {
        foreach (var some in questions.Chunk(QuestionsPerQuery))
        {
            _socket.TrySend(new DnsMessage { Questions = some }.ToBytes(), new IPEndPoint(MdnsPort.Group, port));
        }
    }
}
