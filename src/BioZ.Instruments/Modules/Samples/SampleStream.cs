using System.Buffers.Binary;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using BioZ.Lxi;
using BioZ.Lxi.Modules;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>Takes a packet's frames. The codes are valid only during the call.</summary>
internal delegate void PacketHandler(in PacketHeader header, ReadOnlySpan<int> codes);

/// <summary>Reads one module's samples into one reused buffer, and resumes wherever the connection drops.</summary>
/// <remarks>It has a thread of its own, so that nothing that pages or exports do to the thread pool can delay it.</remarks>
internal sealed class SampleStream : IAsyncDisposable
{
    // Short enough to reconnect twice within the two seconds that a module keeps.
    private const int SilenceMs = 700;

    private readonly DeviceAddress _address;
    private readonly PacketSequencer _sequencer;
    private readonly PacketHandler _handler;
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly double _bytesPerMs;
    private int[] _codes = [];
    private long _frames;
    private volatile Socket? _socket;
    private volatile bool _closing;
    private volatile int _packets;

    public SampleStream(DeviceAddress control, ModuleDescription description, PacketHandler handler)
    {
        _address = control with { Port = description.StreamPort };
        _sequencer = new PacketSequencer(description);
        _handler = handler;
        _bytesPerMs = sizeof(int) * description.Channels.Sum(channel => channel.SamplesPerFrame);
        new Thread(Run) { IsBackground = true, Name = "bioz samples" }.Start();
    }

    /// <summary>Rises each time that a packet has passed through the whole chain.</summary>
    public int Packets => _packets;

    /// <summary>Of all its channels together.</summary>
    public long Frames => Volatile.Read(ref _frames);

    /// <summary>What its samples take on the wire, less the headers.</summary>
    public double MegabitsPerS => 8 * _bytesPerMs / 1000;

    /// <summary>How often a connection that had delivered samples was lost.</summary>
    public int Drops { get; private set; }

    /// <summary>The samples that have reached this machine and still wait to be read.</summary>
    public double BacklogMs
    {
        get
        {
            try
            {
                return (_socket?.Available ?? 0) / _bytesPerMs;
            }
            catch (Exception closed) when (closed is SocketException or ObjectDisposedException)
            {
                return 0;
            }
        }
    }

    /// <summary>Why the stream ended for good, or null.</summary>
    public string? Fault { get; private set; }

    /// <summary>The header of the next packet, or null if none comes soon.</summary>
    public static async Task<PacketHeader?> PeekAsync(DeviceAddress streamAddress)
    {
        using var deadline = new CancellationTokenSource(2 * SilenceMs);
        try
        {
            await using var stream = new NetworkStream(await streamAddress.ConnectAsync(deadline.Token), ownsSocket: true);
            var bytes = new byte[PacketHeader.MinLength];
            await stream.WriteAsync(bytes.AsMemory(0, sizeof(long)), deadline.Token);
            await stream.ReadExactlyAsync(bytes, deadline.Token);
            return PacketHeader.Read(bytes);
        }
        catch (Exception failure) when (failure is IOException or SocketException or OperationCanceledException)
        {
            return null;
        }
    }

    /// <summary>Completes once the handler will not be called again.</summary>
    public ValueTask DisposeAsync()
    {
        _closing = true;
        _socket?.Dispose();
        return new ValueTask(_ended.Task);
    }

    private static void Receive(Socket socket, Span<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = socket.Receive(buffer);
            buffer = count > 0 ? buffer[count..] : throw new SocketException((int)SocketError.Disconnecting);
        }
    }

    private void Run()
    {
        while (!_closing && Fault is null)
        {
            var packetsBefore = _packets;
            try
            {
                ReadUntilDropped();
            }
            catch (Exception dropped) when (dropped is SocketException or ObjectDisposedException)
            {
                _socket = null;
                Drops += _packets == packetsBefore || _closing ? 0 : 1;
                Thread.Sleep(_packets == packetsBefore && !_closing ? 50 : 0);
            }
            catch (Exception failure)
            {
                // Whatever one module's bytes provoke must end that link alone, not the process.
                Fault = failure.Message;
            }
        }

        _ended.SetResult();
    }

    private void ReadUntilDropped()
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        socket.ReceiveTimeout = socket.SendTimeout = SilenceMs;
        _socket = socket;

        // A close just before this socket was known could not interrupt its connecting.
        ObjectDisposedException.ThrowIf(_closing, this);
        socket.Connect(_address.Host, _address.Port);
        Span<byte> bytes = stackalloc byte[PacketHeader.MinLength];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, _sequencer.ResumeFrom);
        socket.Send(bytes[..sizeof(long)]);
        while (!_closing)
        {
            Receive(socket, bytes);
            var header = PacketHeader.Read(bytes);
            _sequencer.Check(header);

            // Unknown header fields are read in front of the samples, so that the samples stay aligned.
            var unknownBytes = header.HeaderLength - PacketHeader.MinLength;
            var first = (unknownBytes + 3) / 4;
            var count = header.FrameCount * header.SamplesPerFrame;
            if (_codes.Length < first + count)
            {
                _codes = GC.AllocateUninitializedArray<int>(first + count, pinned: true);
            }

            Receive(socket, MemoryMarshal.AsBytes(_codes.AsSpan(0, first + count))[((4 * first) - unknownBytes)..]);
            if (_sequencer.Accept(header) is { FrameCount: > 0 } fresh)
            {
                _handler(fresh, _codes.AsSpan(first, count)[^(fresh.FrameCount * fresh.SamplesPerFrame)..]);
                _frames += fresh.FrameCount;
                _packets++;
            }
        }
    }
}
