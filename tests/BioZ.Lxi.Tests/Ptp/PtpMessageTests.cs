using BioZ.Lxi.Network;
using BioZ.Lxi.Ptp;

namespace BioZ.Lxi.Tests.Ptp;

[Quick]
public class PtpMessageTests
{
    // Laid out by hand from IEEE 1588-2008.
    private const string Source = "0A0B0CFFFE0D0E0F0001";
    private const string Announce = $"0B02004000000000 0000000000000000 00000000 {Source} 0007 05 01"
        + "00000000000000000000 0025 00 0A F8FEFFFF 80 0A0B0CFFFE0D0E0F 0000 A0";
    private const string Response = $"0902003600000400 0000000001F40000 00000000 {Source} 0009 03 FD"
        + "00006B49D200 3B9AC9FF 1122334455667788 0002";
    private const string Get = $"0D02003600000000 0000000000000000 00000000 {Source} 0004 04 7F"
        + "FFFFFFFFFFFFFFFFFFFF 01010000 0001 0002 2003";

    [Fact]
    public void Fields_stand_where_the_standard_puts_them()
    {
        var (announce, response) = (PtpMessage.Read(Bytes(Announce))!, PtpMessage.Read(Bytes(Response))!);

        Assert.Equal(new MasterOffer(0x0A0B0CFFFE0D0E0F) { Priority1 = 10, TimeFlags = PtpFlags.None }, announce.Offer);
        Assert.Equal(
            (1_800_000_000_999_999_999, 500, -3, new PortIdentity(0x1122334455667788, 2)),
            (response.TimestampNs, response.CorrectionNs, response.LogInterval, response.Target));
        Assert.Equal(Bytes(Announce), announce.ToBytes());
        Assert.Equal(Bytes(Response), response.ToBytes());
    }

    [Fact]
    public void Minor_version_is_accepted_and_another_domain_is_not()
    {
        Assert.NotNull(PtpMessage.Read(Bytes("0B12" + Announce[4..])));
        Assert.Null(PtpMessage.Read(Bytes("0B02004001" + Announce[10..])));
    }

    [Theory]
    [InlineData("01010000 0001 0002 2003", "00000200 0001 0006 2003 00250CA0")]
    [InlineData("01010000 0001 0002 1234", "00000200 0002 0008 0006 1234 00000000")]
    [InlineData("01010100 0001 0004 2005 0100", "00000200 0002 0008 0006 2005 00000000")]
    public void Management_reads_are_answered_and_all_else_is_refused(string asked, string answered)
    {
        var request = PtpMessage.Read(Bytes(Get))! with { Management = Bytes(asked) };

        var reply = new OrdinaryClock(5, new SimulatedCrystal(0, 0, () => 0), 1).Receive(request, 0, 0)!;

        Assert.Equal((request.Source, request.Sequence), (reply.Target, reply.Sequence));
        Assert.Equal(Bytes(answered), reply.Management);
    }

    [Fact]
    public void Damaged_messages_are_refused_or_harmless()
    {
        var (random, clock, refused) = (new Random(1), new OrdinaryClock(5, new SimulatedCrystal(0, 0, () => 0), 1), 0);
        string[] whole = [Announce, Response, Get, "00" + Response[2..]];
        for (var round = 0; round < 20_000; round++)
        {
            var damaged = Bytes(whole[round % whole.Length]);
            damaged[random.Next(damaged.Length)] = (byte)random.Next();
            var failure = Record.Exception(() =>
            {
                clock.Tick(round * 1_000_000L, _ => round * 1_000_000L);
                _ = PtpMessage.Read(damaged.AsMemory(0, damaged.Length - (round % 7 / 6))) is { } message
                    ? clock.Receive(message, round * 1_000_000L, round * 1_000_000L)?.ToBytes()
                    : null;
            });
            Assert.True(failure is null or WireFormatException, failure?.ToString());
            refused += failure is null ? 0 : 1;
        }

        Assert.InRange(refused, 1000, 10_000);
    }

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));
}
