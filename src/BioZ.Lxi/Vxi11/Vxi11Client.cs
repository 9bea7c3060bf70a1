using System.Net.Sockets;
using System.Text;
using BioZ.Lxi.Network;
using static BioZ.Lxi.Vxi11.CoreChannel;

namespace BioZ.Lxi.Vxi11;

/// <summary>Asks a device one question over VXI-11. Instruments have few links, so ours is destroyed whatever happens.</summary>
internal static class Vxi11Client
{
    private const int MaxReplyLength = 1 << 20;
    private const int ReadLength = 64 * 1024;

    /// <exception cref="IOException">The device cannot be reached, or refuses.</exception>
    /// <exception cref="TimeoutException">It did not answer in time.</exception>
    public static Task<string> QueryAsync(string host, string query, TimeSpan timeout, CancellationToken cancel = default) =>
        QueryAsync(new DeviceAddress(host, Portmapper.StandardPort), query, timeout, cancel);

    internal static async Task<string> QueryAsync(
        DeviceAddress portmapper, string query, TimeSpan timeout, CancellationToken cancel)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        patience.CancelAfter(timeout);
        try
        {
            var core = portmapper with { Port = await FindCorePortAsync(portmapper, patience.Token) };
            await using var stream = new NetworkStream(await core.ConnectAsync(patience.Token), ownsSocket: true);
            var link =
                (await CallAsync(stream, CreateLink, call => call.Int32(0, 0, 0).Opaque(DeviceName), patience.Token)).Int32();
            try
            {
                return await ExchangeAsync(stream, link, query, (int)timeout.TotalMilliseconds, patience.Token);
            }
            finally
            {
                // Sent even after a time-out. A device that is slow to confirm it still gets to read it.
                using var grace = new CancellationTokenSource(TimeSpan.FromMilliseconds(500));
                await ((Task)CallAsync(stream, DestroyLink, call => call.Int32(link), grace.Token))
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new TimeoutException(
                $"{portmapper.Host} did not answer over VXI-11 in time: check that it is on and not busy.");
        }
        catch (EndOfStreamException failure)
        {
            throw new IOException(
                $"{portmapper.Host} closed its VXI-11 connection: check that no other program is using it.", failure);
        }
        catch (SocketException failure)
        {
            throw new IOException(
                $"Cannot reach {portmapper.Host} over VXI-11 ({failure.Message}): check its address and cable.", failure);
        }
    }

    private static async Task<int> FindCorePortAsync(DeviceAddress portmapper, CancellationToken cancel)
    {
        await using var stream = new NetworkStream(await portmapper.ConnectAsync(cancel), ownsSocket: true);
        await Rpc.WriteRecordAsync(stream, Portmapper.AskForCorePort(id: 1), cancel);
        return Portmapper.CorePortIn(await Rpc.ReadRecordAsync(stream, cancel), id: 1)
            ?? throw new IOException($"{portmapper.Host} does not offer VXI-11: give its raw SCPI port instead.");
    }

    private static async Task<string> ExchangeAsync(
        Stream stream, int link, string query, int timeoutMs, CancellationToken cancel)
    {
        var message = Encoding.UTF8.GetBytes(query + "\n");
        await CallAsync(stream, Write, call => call.Int32(link, timeoutMs, 0, EndFlag).Opaque(message), cancel);
        var reply = new WireWriter();
        for (var reason = 0; (reason & EndReason) == 0;)
        {
            var results = await CallAsync(stream, Read, call => call.Int32(link, ReadLength, timeoutMs, 0, 0, 0), cancel);
            reason = results.Int32();
            if (reply.Bytes(results.Opaque()).Length > MaxReplyLength)
            {
                throw new WireFormatException("the reply has no end");
            }
        }

        return Encoding.UTF8.GetString(reply.ToArray()).TrimEnd('\r', '\n');
    }

    private static async Task<WireReader> CallAsync(
        Stream stream, int procedure, Func<WireWriter, WireWriter> arguments, CancellationToken cancel)
    {
        var id = Random.Shared.Next();
        await Rpc.WriteRecordAsync(stream, arguments(Rpc.Call(id, Program, CoreChannel.Version, procedure)).ToArray(), cancel);
        var results = Rpc.Results(await Rpc.ReadRecordAsync(stream, cancel), id);
        return results.Int32() is var error && error == NoError
            ? results
            : throw new IOException($"The device refused with VXI-11 error {error}: check that no other program has locked it.");
    }
}
