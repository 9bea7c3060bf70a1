using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Vxi11;

/// <summary>A device's portmapper on UDP, which is how a broadcast finds it.</summary>
internal sealed class BroadcastService : IAsyncDisposable
{
    private readonly CancellationTokenSource _ending = new();
    private readonly Socket _own;
    private readonly Socket _wildcard;
    private readonly Task _listening;

    public BroadcastService(LocalInterface local, int port, int corePort)
    {
        // Only a wildcard socket hears broadcasts, but the answer must come from this device's own address.
        _own = UdpSockets.Open(local, new IPEndPoint(local.Address, port));
        try
        {
            _wildcard = UdpSockets.Open(local, new IPEndPoint(IPAddress.Any, port));
        }
        catch
        {
            _own.Dispose();
            throw;
        }

        void Answer(ReadOnlyMemory<byte> call, IPEndPoint caller) =>
            _own.TrySend(Portmapper.Answer(RpcCall.Read(call), corePort), caller);
        _listening = Task.WhenAll(_own.ListenAsync(Answer, _ending.Token), _wildcard.ListenAsync(Answer, _ending.Token));
    }

    public async ValueTask DisposeAsync()
    {
        await _ending.CancelAsync();
        await _listening;
        _own.Dispose();
        _wildcard.Dispose();
        _ending.Dispose();
    }
}
