using System.Buffers.Binary;
using System.Net.Sockets;
using System.Text;

namespace BioZ.Instruments.FirmwareCheck;

/// <summary>Sends a waveform, which is binary, over a connection of its own.</summary>
internal static class WaveformBlock
{
    /// <summary>Two steps: a square wave of 1 kHz.</summary>
    public static byte[] Square(double peakA, double offsetA = 0)
    {
        var block = new byte[2 * sizeof(float)];
        BinaryPrimitives.WriteSingleLittleEndian(block, (float)(offsetA + peakA));
        BinaryPrimitives.WriteSingleLittleEndian(block.AsSpan(sizeof(float)), (float)(offsetA - peakA));
        return block;
    }

    public static async Task SendAsync(Probe probe, byte[] block, string what, int error = 0)
    {
        var reply = await probe.InTimeAsync("answer a waveform", async cancel =>
        {
            await using var stream = new NetworkStream(await probe.Address.ConnectAsync(cancel), ownsSocket: true);
            byte[] message = [.. Encoding.ASCII.GetBytes($":SOUR1:WAV #1{block.Length}"), .. block, .. "\n:SYST:ERR?\n"u8];
            await stream.WriteAsync(message, cancel);
            var answer = new byte[512];
            var length = await stream.ReadAtLeastAsync(answer, "-222,".Length, cancellationToken: cancel);
            return Encoding.ASCII.GetString(answer, 0, length);
        });
        Clause.Require(
            Conversation.ErrorIn(reply) == error, $"{what} was {(error == 0 ? "refused" : $"not refused with {error}")}.");
    }
}
