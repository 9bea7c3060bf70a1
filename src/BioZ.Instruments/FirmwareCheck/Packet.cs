using System.Buffers.Binary;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using BioZ.Lxi.Modules;

namespace BioZ.Instruments.FirmwareCheck;

/// <summary>One sample packet, as it came.</summary>
internal sealed record Packet(PacketHeader Header, int[] Codes)
{
    public long End => Header.Sequence + Header.FrameCount;

    /// <summary>Connects, asks for a sequence number, and keeps the wanted packets until the input has so many frames.</summary>
    public static Task<List<Packet>> ReadAsync(Probe probe, long sequence, int frames, Func<PacketHeader, bool>? wanted = null) =>
        probe.InTimeAsync("send the frames expected", async cancel =>
        {
            var address = probe.Address with { Port = probe.Description.StreamPort };
            await using var stream = new NetworkStream(await address.ConnectAsync(cancel), ownsSocket: true);
            var head = new byte[PacketHeader.MinLength];
            BinaryPrimitives.WriteInt64LittleEndian(head, sequence);
            await stream.WriteAsync(head.AsMemory(0, sizeof(long)), cancel);
            List<Packet> packets = [];
            for (var (missing, kept) = (frames, 0L); missing > 0;)
            {
                await stream.ReadExactlyAsync(head, cancel);
                var header = PacketHeader.Read(head);
                var rest = new byte[header.PacketLength - head.Length];
                await stream.ReadExactlyAsync(rest, cancel);
                if (wanted?.Invoke(header) != false)
                {
                    kept += header.PacketLength;
                    Clause.Require(kept < 1 << 28, $"256 MB came, but too little of channel {probe.Input}.");
                    packets.Add(new(header, [.. MemoryMarshal.Cast<byte, int>(rest.AsSpan(header.HeaderLength - head.Length))]));
                    missing -= header.Channel == probe.Input ? header.FrameCount : 0;
                }
            }

            return packets;
        });

    /// <summary>The input's first packet.</summary>
    public static async Task<Packet> FirstAsync(Probe probe, long sequence = 0) =>
        (await ReadAsync(probe, sequence, 1, header => header.Channel == probe.Input))[0];
}
