using System.Buffers;
using System.Buffers.Binary;
using System.Net.Sockets;
using BioZ.Emulator.Analog;
using BioZ.Emulator.Timing;

namespace BioZ.Emulator.Streaming;

/// <summary>The module's side of one sample connection.</summary>
internal static class SampleStream
{
    /// <summary>Two seconds even on the fastest crystal.</summary>
    public const int HistoryFrames = 2010;

    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(20);

    /// <param name="ready">Awaited before anything is sent.</param>
    public static async Task ServeAsync(
        NetworkStream stream, Site site, PowerUp powerUp, Func<CancellationToken, Task> ready, CancellationToken cancel)
    {
        var request = new byte[sizeof(ulong)];
        await stream.ReadExactlyAsync(request, cancel);
        var (wanted, current) = (BinaryPrimitives.ReadUInt64LittleEndian(request), powerUp.Clock.CurrentSequence());
        var next = wanted == 0 || wanted > (ulong)current ? current : (long)wanted;
        PacketMaker[] inputs =
            [.. Enumerable.Range(0, site.Model.Sources).Select(input => new PacketMaker(site, input, powerUp))];
        var sensors = new SensorPackets(site, powerUp);
        var maxLength = inputs.Sum(input => input.MaxLength) + sensors.MaxLength;
        using var pace = new PeriodicTimer(Pace);
        do
        {
            await ready(cancel);
            for (var end = powerUp.Clock.CurrentSequence(); next < end;)
            {
                // Borrowed for each packet, so that all modules write into the same few buffers, which stay in the cache.
                var packet = ArrayPool<byte>.Shared.Rent(maxLength);
                try
                {
                    next = Math.Max(next, powerUp.Clock.CurrentSequence() - HistoryFrames);
                    end = Math.Max(end, next + 1);
                    var header = inputs[0].Write(next, end, packet);
                    var length = header.PacketLength + sensors.Write(header, packet.AsSpan(header.PacketLength));
                    for (var input = 1; input < inputs.Length; input++)
                    {
                        length += inputs[input].WriteBeside(header, packet.AsSpan(length));
                    }

                    // Had the process been frozen meanwhile, the past that these frames were made from could be gone.
                    if (powerUp.Clock.CurrentSequence() - next < 2 * HistoryFrames)
                    {
                        await stream.WriteAsync(packet.AsMemory(0, length), cancel);
                        next += header.FrameCount;
                    }
                }
                finally
                {
                    ArrayPool<byte>.Shared.Return(packet);
                }
            }
        }
        while (await pace.WaitForNextTickAsync(cancel));
    }
}
