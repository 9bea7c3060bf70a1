using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Mdns;

/// <summary>Speaks multicast DNS on one interface, for any number of devices.</summary>
public sealed class MdnsResponder : IAsyncDisposable
{
    private readonly Lock _gate = new();
    private readonly List<NameClaim> _claims = [];
    private readonly MulticastHistory _history = new();
    private readonly CancellationTokenSource _ending = new();
    private readonly LocalInterface _local;
    private readonly IPEndPoint _group;
    private readonly Socket _socket;
    private readonly Timer _timer;
    private readonly Task _listening;

    /// <exception cref="IOException">The port is not to be had.</exception>
    public MdnsResponder(LocalInterface local, int port)
    {
        (_local, _group) = (local, new IPEndPoint(MdnsPort.Group, port));
        _socket = MdnsPort.Open(local, port);
        _timer = new Timer(_ => Tick());
        _listening = _socket.ListenAsync(Receive, _ending.Token);
    }

    internal Publication Publish(Advertisement advertisement)
    {
        var claim = new NameClaim(advertisement, Random.Shared, Environment.TickCount64, _history);
        lock (_gate)
        {
            _claims.Add(claim);
            Tick();
        }

        return new Publication(this, claim);
    }

    public async ValueTask DisposeAsync()
    {
        await _ending.CancelAsync();
        await _listening;
        await _timer.DisposeAsync();
        _socket.Dispose();
        _ending.Dispose();
    }

    internal void Withdraw(NameClaim claim, bool sayGoodbye)
    {
        lock (_gate)
        {
            if (_claims.Remove(claim) && sayGoodbye)
            {
                Send(claim.Goodbye(), _group);
            }
        }
    }

    private void Receive(ReadOnlyMemory<byte> datagram, IPEndPoint sender)
    {
        var (message, isLegacy) = (DnsMessage.Read(datagram), sender.Port != _group.Port);

        // A unicast reply must not leave the local network.
        if (isLegacy && !_local.IsOnSubnet(sender.Address))
        {
            return;
        }

        lock (_gate)
        {
            var nowMs = Environment.TickCount64;
            _claims.ForEach(claim => Send(claim.Receive(message, isLegacy, nowMs, sender.Address), sender));
            Tick();
        }
    }

    private void Tick()
    {
        lock (_gate)
        {
            var nowMs = Environment.TickCount64;
            _claims.ForEach(claim => Send(claim.Tick(nowMs), _group));
            var dueMs = _claims.Select(claim => claim.DueMs).Append(long.MaxValue).Min();
            _timer.Change(dueMs == long.MaxValue ? Timeout.Infinite : Math.Max(dueMs - nowMs, 1), Timeout.Infinite);
        }
    }

    private void Send(DnsMessage? message, IPEndPoint to)
    {
        if (message is not null)
        {
            _socket.TrySend(message.ToBytes(), to);
        }
    }
}
