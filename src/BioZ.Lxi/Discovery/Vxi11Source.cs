using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Identification;
using BioZ.Lxi.Network;
using BioZ.Lxi.Vxi11;

namespace BioZ.Lxi.Discovery;

/// <summary>
/// Finds devices by a broadcast to their portmappers. It reads their identity from the web, and opens no link: even
/// <c>*IDN?</c> can take someone's instrument out of local mode.
/// </summary>
internal sealed class Vxi11Source : IDeviceSource
{
    private const int MaxDevices = 1024, RetryIdentityMs = 60_000;
    private static readonly TimeSpan WebPatience = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private readonly Dictionary<IPAddress, Responder> _responders = [];
    private readonly int _callId = Random.Shared.Next();
    private readonly LocalInterface _local;
    private readonly IPEndPoint _portmappers;
    private readonly int _webPort;
    private readonly TimeSpan _pollInterval;
    private readonly Socket _socket;
    private long _askAtMs;
    private long _waitMs = 1000;

    public Vxi11Source(LocalInterface local, IPEndPoint portmappers, int webPort, TimeSpan pollInterval)
    {
        (_local, _portmappers, _webPort, _pollInterval) = (local, portmappers, webPort, pollInterval);
        _socket = UdpSockets.Open(local, new IPEndPoint(local.Address, 0));
        _socket.EnableBroadcast = true;
    }

    /// <summary>How long a device may be silent before it counts as gone.</summary>
    public static long SilenceMs(TimeSpan pollInterval) => (long)(3.5 * pollInterval.TotalMilliseconds);

    public Task ListenAsync(CancellationToken cancel) =>
        _socket.ListenAsync((reply, sender) => Receive(reply, sender.Address, cancel), cancel);

    public IReadOnlyList<DiscoveredDevice> Look()
    {
        var nowMs = Environment.TickCount64;
        if (nowMs >= _askAtMs)
        {
            // The first calls come quickly, in case one is lost.
            _socket.TrySend(Portmapper.AskForCorePort(_callId), _portmappers);
            _waitMs = Math.Min(_waitMs, (long)_pollInterval.TotalMilliseconds);
            (_askAtMs, _waitMs) = (nowMs + _waitMs, 2 * _waitMs);
        }

        lock (_gate)
        {
            foreach (var (address, _) in _responders.Where(entry => nowMs - entry.Value.HeardMs >= SilenceMs(_pollInterval)))
            {
                _responders.Remove(address);
            }

            return [.. _responders.Select(entry => Describe(entry.Key, entry.Value.Document))];
        }
    }

    public void Dispose() => _socket.Dispose();

    private DiscoveredDevice Describe(IPAddress address, IdentificationDocument? document) => new(
        document?.Identity ?? DeviceIdentity.Parse(""),
        new DeviceAddress(address.ToString(), document?.ScpiPort ?? DeviceAddress.DefaultPort),
        IsModule: false)
    {
        Interface = _local.Name,
        FoundBy = DiscoveryMethods.Vxi11,
    };

    private void Receive(ReadOnlyMemory<byte> reply, IPAddress sender, CancellationToken cancel)
    {
        if (!_local.IsOnSubnet(sender) || Portmapper.CorePortIn(reply, _callId) is null)
        {
            return;
        }

        lock (_gate)
        {
            var nowMs = Environment.TickCount64;
            if (_responders.TryGetValue(sender, out var known)
                && (known.Document is not null || nowMs - known.FetchedMs < RetryIdentityMs))
            {
                _responders[sender] = known with { HeardMs = nowMs };
            }
            else if (known is not null || _responders.Count < MaxDevices)
            {
                _responders[sender] =
                    new Responder(nowMs, nowMs, IdentificationDocument.FetchAsync(new(sender, _webPort), WebPatience, cancel));
            }
        }
    }

    private sealed record Responder(long HeardMs, long FetchedMs, Task<IdentificationDocument?> Fetch)
    {
        public IdentificationDocument? Document => Fetch.IsCompletedSuccessfully ? Fetch.Result : null;
    }
}
