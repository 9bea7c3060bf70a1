using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Lxi.Scpi;

namespace BioZ.Instruments.Modules.Outputs;

/// <summary>Carries waveforms to a module and back, on connections of their own, so that no STOP waits behind a block.</summary>
internal static class WaveformTransfer
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public static async Task WriteAsync(ModuleLink link, int source, Waveform waveform, CancellationToken cancel)
    {
        var bytes = BytesOf(waveform);
        byte[] message =
        [
            .. Encoding.ASCII.GetBytes(FormattableString.Invariant($":SOUR{source}:WAV #6{bytes.Length:D6}")), .. bytes,
            .. "\n:SYST:ERR?\n"u8,
        ];
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(Patience);
        try
        {
            await using var stream = new NetworkStream(await link.Address.ConnectAsync(deadline.Token), ownsSocket: true);
            await stream.WriteAsync(message, deadline.Token);
            var reply = new byte[256];
            var count = await stream.ReadAtLeastAsync(reply, 3, throwOnEndOfStream: true, deadline.Token);
            ModuleSetup.RequireNoError(link, Encoding.ASCII.GetString(reply, 0, count).Trim(), "its waveform");
        }
        catch (Exception failure)
            when (failure is SocketException or OperationCanceledException && !cancel.IsCancellationRequested)
        {
            throw new IOException($"{link.Title} did not take its waveform. Check its power and network.", failure);
        }
    }

    /// <param name="waveform">Null if the source should hold none.</param>
    /// <exception cref="SafetyRefusalException">It differs in any bit.</exception>
    public static async Task ReadBackAsync(ModuleLink link, int source, Waveform? waveform, CancellationToken cancel)
    {
        using var client = new ScpiClient(link.Address, Patience);
        var held = await client.QueryBytesAsync(FormattableString.Invariant($":SOUR{source}:WAV?"), cancel);
        if (!held.AsSpan().SequenceEqual(waveform is null ? [] : BytesOf(waveform)))
        {
            throw new SafetyRefusalException(
                $"Refused: source {source} of {link.Title} holds another waveform than it was given. Check its firmware.");
        }
    }

    private static byte[] BytesOf(Waveform waveform) => MemoryMarshal.AsBytes(waveform.Amperes.Span).ToArray();
}
