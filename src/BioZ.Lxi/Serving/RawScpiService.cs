using System.Net.Sockets;

namespace BioZ.Lxi.Serving;

/// <summary>SCPI on a raw TCP connection.</summary>
public static class RawScpiService
{
    /// <param name="ready">Awaited before anything received is acted on.</param>
    public static async Task ServeAsync(
        NetworkStream stream, ScpiCommandSet commands, Func<CancellationToken, Task> ready, CancellationToken cancel)
    {
        using var session = new ScpiSession(commands);
        var buffer = new byte[4096];
        while (await stream.ReadAsync(buffer, cancel) is > 0 and var count)
        {
            await ready(cancel);
            session.Receive(buffer.AsSpan(0, count));
            if (session.HasReply)
            {
                // In one write, since some clients take the first burst for the whole reply.
                await stream.WriteAsync(session.TakeReply(), cancel);
            }
        }
    }
}
