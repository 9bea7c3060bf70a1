using System.Net.Sockets;
using System.Text;

namespace BioZ.Lxi.Scpi;

/// <summary>SCPI over a raw socket. Queries take turns; <see cref="TrySend"/> waits for nothing.</summary>
/// <remarks>
/// A query that fails or times out closes the connection and the next one opens another. That is the only sure way
/// to keep a late reply from being taken for the next answer.
/// </remarks>
public sealed class ScpiClient(DeviceAddress address, TimeSpan timeout) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1, 1);
    private readonly Lock _gate = new();
    private Socket? _socket;
    private ScpiReplyBuffer _replies = new();
    private bool _disposed;

    public DeviceAddress Address => address;

    /// <summary>Whether a query opens a connection if there is none.</summary>
    public bool Reconnects { get; set; } = true;

    /// <summary>Sends a command on the open connection, even while a query waits. False if it could not be sent whole.</summary>
    public bool TrySend(string command)
    {
        var bytes = Encoding.UTF8.GetBytes(command + "\n");
        lock (_gate)
        {
            if (_socket?.Send(bytes, 0, bytes.Length, SocketFlags.None, out _) == bytes.Length)
            {
                return true;
            }

            Disconnect();
            return false;
        }
    }

    /// <exception cref="IOException">The device cannot be reached or its reply is malformed.</exception>
    /// <exception cref="TimeoutException">It did not answer in time.</exception>
    public async Task<string> QueryAsync(string query, CancellationToken cancel = default) =>
        Encoding.UTF8.GetString(await QueryBytesAsync(query, cancel));

    /// <summary>The payload of a definite-length block, or the bytes of a plain reply.</summary>
    public async Task<byte[]> QueryBytesAsync(string query, CancellationToken cancel = default)
    {
        await _turn.WaitAsync(cancel);

        // Cancelling only ends the wait: the reply is still read, so the connection stays usable.
        return await ExchangeAsync(query).WaitAsync(cancel);
    }

    /// <summary>Closes the connection. The next query opens a new one.</summary>
    public void Disconnect()
    {
        lock (_gate)
        {
            _socket?.Dispose();
            _socket = null;
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            Disconnect();
        }
    }

    private async Task<byte[]> ExchangeAsync(string query)
    {
        using var deadline = new CancellationTokenSource(timeout);
        try
        {
            var socket = _socket
                ?? (Reconnects ? await ConnectAsync(deadline.Token) : throw new IOException("the connection is closed"));
            if (!TrySend(query))
            {
                throw new IOException("the connection is closed");
            }

            byte[]? reply;
            while ((reply = _replies.Take()) is null)
            {
                var count = await socket.ReceiveAsync(_replies.Space(), deadline.Token);
                _replies.Received(count > 0 ? count : throw new IOException("it closed the connection"));
            }

            return reply;
        }
        catch (OperationCanceledException)
        {
            Disconnect();
            throw new TimeoutException(
                $"{address} did not answer within {timeout.TotalSeconds:0.##} s. Check its power and network.");
        }
        catch (Exception failure) when (failure is SocketException or IOException or ObjectDisposedException)
        {
            Disconnect();
            var cause = failure is ObjectDisposedException ? "the connection is closed" : failure.Message;
            throw new IOException($"Cannot talk to {address}: {cause}. Check its address, power and network.", failure);
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task<Socket> ConnectAsync(CancellationToken cancel)
    {
        var socket = await address.ConnectAsync(cancel);
        socket.Blocking = false;
        lock (_gate)
        {
            if (_disposed)
            {
                socket.Dispose();
            }

            ObjectDisposedException.ThrowIf(_disposed, this);
            _replies = new ScpiReplyBuffer();
            return _socket = socket;
        }
    }
}
