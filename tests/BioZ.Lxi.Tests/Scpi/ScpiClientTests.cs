using System.Net;
using System.Net.Sockets;
using System.Text;
using BioZ.Lxi.Scpi;

namespace BioZ.Lxi.Tests.Scpi;

[Quick]
public sealed class ScpiClientTests : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public ScpiClientTests() => _listener.Start();

    public void Dispose() => _listener.Dispose();

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\n\r")]
    public void Replies_split_at_any_byte_come_out_whole(string ending)
    {
        var wire = Encoding.ASCII.GetBytes($"one{ending}#205a\nb\r\n{ending}{ending}last{ending}");
        for (var cut = 0; cut <= wire.Length; cut++)
        {
            var buffer = new ScpiReplyBuffer();
            var replies = new List<string>();
            foreach (var piece in new[] { wire[..cut], wire[cut..] })
            {
                piece.CopyTo(buffer.Space());
                buffer.Received(piece.Length);
                while (buffer.Take() is { } reply)
                {
                    replies.Add(Encoding.ASCII.GetString(reply));
                }
            }

            Assert.Equal(["one", "a\nb\r\n", "", "last"], replies);
        }
    }

    [Fact]
    public async Task A_reply_after_the_timeout_is_not_taken_for_the_next_answer()
    {
        using var client = Client(TimeSpan.FromSeconds(2));
        var unanswered = client.QueryAsync("FIRST?");
        using var first = await _listener.AcceptSocketAsync();
        await Assert.ThrowsAsync<TimeoutException>(() => unanswered);
        first.Send("late\n"u8);

        var next = client.QueryAsync("SECOND?");
        using var second = await _listener.AcceptSocketAsync();
        second.Send("own\n"u8);
        Assert.Equal("own", await next);
    }

    [Fact]
    public async Task A_command_overtakes_a_waiting_query_and_cancelling_keeps_replies_in_step()
    {
        using var client = Client(TimeSpan.FromSeconds(30));
        using var cancel = new CancellationTokenSource();
        var waiting = client.QueryAsync("SLOW?", cancel.Token);
        using var device = await _listener.AcceptTcpClientAsync();
        using var heard = new StreamReader(device.GetStream());
        Assert.Equal("SLOW?", await heard.ReadLineAsync());

        Assert.True(client.TrySend("OUTP OFF"));
        Assert.Equal("OUTP OFF", await heard.ReadLineAsync());

        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        device.Client.Send("slow\nquick\n"u8);
        Assert.Equal("quick", await client.QueryAsync("QUICK?"));
    }

    [Theory]
    [InlineData("#9999999999", "longer than")]
    [InlineData("#2-1\n", "no valid length")]
    public async Task An_absurd_block_is_refused_at_once(string reply, string cause)
    {
        using var client = Client(TimeSpan.FromSeconds(30));
        var query = client.QueryBytesAsync("DATA?");
        using var device = await _listener.AcceptSocketAsync();
        device.Send(Encoding.ASCII.GetBytes(reply));
        Assert.Contains(cause, (await Assert.ThrowsAsync<IOException>(() => query)).Message);
    }

    private ScpiClient Client(TimeSpan timeout) => new(DeviceAddress.From((IPEndPoint)_listener.LocalEndpoint), timeout);
}
