using System.Collections.Concurrent;
using System.Net;
using System.Text;
using BioZ.Lxi.Network;
using BioZ.Lxi.Serving;
using BioZ.Lxi.Vxi11;

namespace BioZ.Lxi.Tests.Vxi11;

[Quick]
public class Vxi11Tests
{
    private static readonly IPEndPoint AnyPort = new(IPAddress.Loopback, 0);

    [Fact]
    public void Port_lookup_matches_the_standard_byte_for_byte()
    {
        var call = Convert.FromHexString(
            ("000003E8 00000000 00000002 000186A0 00000002 00000003 0000000000000000 0000000000000000"
                + "000607AF 00000001 00000006 00000000").Replace(" ", ""));

        Assert.Equal(call, Portmapper.AskForCorePort(1000));
        Assert.Equal(
            "000003E8 00000001 00000000 0000000000000000 00000000 00000400".Replace(" ", ""),
            Convert.ToHexString(Portmapper.Answer(RpcCall.Read(call), corePort: 1024)));
    }

    [Fact]
    public void Core_channel_keeps_the_rules_for_reads_and_links()
    {
        using var core = new CoreService(new ScpiCommandSet(new DeviceIdentity("A", "B", "C", "D")));
        WireReader Call(int procedure, int[] words, string text = "") => Rpc.Results(
            core.Answer(RpcCall.Read(
                Rpc.Call(1, 0x0607AF, 1, procedure).Int32(words).Opaque(Encoding.ASCII.GetBytes(text)).ToArray())), 1);
        (int, int, string) Read(int most, int flags = 0) => Call(12, [1, most, 0, 0, flags, ',']) is var results
            ? (results.Int32(), results.Int32(), Encoding.ASCII.GetString(results.Opaque()))
            : default;

        Assert.Equal(3, Call(10, [0, 0, 0], "gpib0,5").Int32());
        Assert.Equal(0, Call(10, [0, 0, 0], "inst0").Int32());
        Call(11, [1, 0, 0, 0], "*ID");
        Call(11, [1, 0, 0, 8], "N?");
        Assert.Equal(
            [(0, 2, "A,"), (0, 1, "B,C"), (0, 4, ",D\n"), (15, 0, "")], [Read(99, flags: 128), Read(3), Read(99), Read(99)]);

        Call(11, [1, 0, 0, 8], "*IDN?");
        Call(11, [1, 0, 0, 8], "SYST:ERR?;ERR?");
        Assert.Equal("-420,\"Query UNTERMINATED\";-410,\"Query INTERRUPTED\"\n", Read(99).Item3);
        Assert.Equal([0, 4], [Call(23, [1]).Int32(), Read(99).Item1]);
        Assert.Equal([.. new int[16], 9], Enumerable.Range(0, 17).Select(_ => Call(10, [0, 0, 0], "inst0").Int32()));
    }

    [Theory]
    [InlineData(11, false)]
    [InlineData(12, false)]
    [InlineData(12, true)]
    public async Task Link_is_destroyed_after_an_error_or_a_time_out(int failing, bool bySilence)
    {
        const int Link = 77;
        using var giveUp = new CancellationTokenSource();
        ConcurrentQueue<int> destroyed = [];
        await using var core = Serve(call =>
        {
            if (call.Procedure == 23)
            {
                destroyed.Enqueue(call.Arguments.Int32());
            }

            if (call.Procedure == failing && bySilence)
            {
                giveUp.Cancel();
                return null;
            }

            return call.Answer(0x0607AF, 1, reply => reply.Int32(call.Procedure == failing ? 11 : 0, Link, 0, 1024));
        });
        await using var portmapper = Serve(call => Portmapper.Answer(call, core.EndPoint.Port));

        var failure = await Record.ExceptionAsync(() =>
            Vxi11Client.QueryAsync(DeviceAddress.From(portmapper.EndPoint), "*IDN?", TimeSpan.FromSeconds(30), giveUp.Token));

        Assert.IsAssignableFrom(bySilence ? typeof(OperationCanceledException) : typeof(IOException), failure);
        await Eventually.Holds(() => destroyed.Contains(Link));
    }

    [Fact]
    public async Task Device_that_accepts_and_never_answers_times_out()
    {
        await using var silent = Serve(_ => null);

        await Assert.ThrowsAsync<TimeoutException>(() =>
            Vxi11Client.QueryAsync(DeviceAddress.From(silent.EndPoint), "*IDN?", TimeSpan.FromMilliseconds(200), default));
    }

    [Fact]
    public async Task Device_that_hangs_up_is_named()
    {
        await using var rude = new TcpServer(new IPEndPoint(IPAddress.Loopback, 0), Rpc.ReadRecordAsync);

        var failure = await Assert.ThrowsAsync<IOException>(() =>
            Vxi11Client.QueryAsync(DeviceAddress.From(rude.EndPoint), "*IDN?", TimeSpan.FromSeconds(30), default));

        Assert.StartsWith("127.0.0.1 closed", failure.Message);
    }

    [Fact]
    public async Task Records_are_joined_from_fragments_up_to_a_limit()
    {
        Assert.Equal([1, 2, 3], await Rpc.ReadRecordAsync(new MemoryStream([0, 0, 0, 1, 1, 0x80, 0, 0, 2, 2, 3]), default));
        await Assert.ThrowsAsync<WireFormatException>(() =>
            Rpc.ReadRecordAsync(new MemoryStream([0xFF, 0xFF, 0xFF, 0xFF]), default));
    }

    private static TcpServer Serve(Func<RpcCall, byte[]?> answer) => new(AnyPort, async (stream, cancel) =>
    {
        while (true)
        {
            if (answer(RpcCall.Read(await Rpc.ReadRecordAsync(stream, cancel))) is { } reply)
            {
                await Rpc.WriteRecordAsync(stream, reply, cancel);
            }
        }
    });
}
