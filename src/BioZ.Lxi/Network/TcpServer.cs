using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace BioZ.Lxi.Network;

/// <summary>Listens on one port and serves each connection until it closes, is dropped, or the server ends.</summary>
public sealed class TcpServer : IAsyncDisposable
{
    internal const int MaxConnections = 64;
    private const int IdleBeforeProbingS = 30;

    private readonly Socket _listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly ConcurrentDictionary<Socket, Task> _connections = new();
    private readonly CancellationTokenSource _ending = new();
    private readonly Func<NetworkStream, CancellationToken, Task> _serve;
    private readonly Task _accepting;

    /// <exception cref="IOException">The port is taken or needs a privilege.</exception>
    public TcpServer(IPEndPoint at, Func<NetworkStream, CancellationToken, Task> serve)
    {
        try
        {
            _listener.Bind(at);
            _listener.Listen();
        }
        catch (SocketException failure)
        {
            _listener.Dispose();
            throw PortUnavailable("TCP", at, failure);
        }

        _serve = serve;
        EndPoint = (IPEndPoint)_listener.LocalEndPoint!;
        _accepting = Task.Run(AcceptAsync);
    }

    public IPEndPoint EndPoint { get; }

    public void DropConnections()
    {
        foreach (var connection in _connections.Keys)
        {
            connection.Dispose();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _ending.CancelAsync();
        await _accepting;
        _listener.Dispose();
        DropConnections();
        await Task.WhenAll(_connections.Values);
        _ending.Dispose();
    }

    internal static IOException PortUnavailable(string protocol, IPEndPoint at, SocketException failure) => new(
        $"Cannot listen on {protocol} {at}: " + failure.SocketErrorCode switch
        {
            SocketError.AccessDenied => "ports below 1024 need root or the capability CAP_NET_BIND_SERVICE.",
            SocketError.AddressAlreadyInUse => "another program holds that port, so stop it or choose another interface.",
            _ => $"{failure.Message}.",
        },
        failure);

    private async Task AcceptAsync()
    {
        while (!_ending.IsCancellationRequested)
        {
            try
            {
                var connection = await _listener.AcceptAsync(_ending.Token);
                if (_connections.Count >= MaxConnections)
                {
                    connection.Dispose();
                    continue;
                }

                // Entered before it runs, so that a connection which ends at once is not left behind in the list.
                var serving = new Task<Task>(() => ServeAsync(connection));
                _connections[connection] = serving.Unwrap();
                serving.Start(TaskScheduler.Default);
            }
            catch (Exception failure) when (failure is SocketException or OperationCanceledException)
            {
                // Out of handles, perhaps: give others the time to close theirs.
                await Task.Delay(50, _ending.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task ServeAsync(Socket connection)
    {
        try
        {
            connection.NoDelay = true;

            // A peer that lost its power never closes, and would hold its place for ever.
            connection.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            connection.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, IdleBeforeProbingS);
            await using var stream = new NetworkStream(connection);
            await _serve(stream, _ending.Token);
        }
        catch (Exception failure)
            when (failure is IOException or SocketException or ObjectDisposedException or OperationCanceledException)
        {
            // The peer left or broke its protocol, which ends this connection and no other.
        }
        finally
        {
            connection.Dispose();
        }

        // Not reached after a fault of our own, which thereby stays listed and surfaces when the server is disposed.
        _connections.TryRemove(connection, out _);
    }
}
