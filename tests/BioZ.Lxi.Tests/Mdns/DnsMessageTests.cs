using System.Text;
using BioZ.Lxi.Discovery;
using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Tests.Mdns;

[Quick]
public class DnsMessageTests
{
    // Laid out by hand from RFC 1035, with compressed names and a dot inside a label.
    private static readonly byte[] Answer = Encoding.Latin1.GetBytes(
        "\0\0\u0084\0\0\0\0\u0001\0\0\0\u0003"
        + "\u0009_scpi-raw\u0004_tcp\u0005local\0" + "\0\u000c\0\u0001\0\0\0\u0078\0\u0008" + "\u0005No. 5\u00c0\u000c"
        + "\u00c0\u002c" + "\0\u0021\u0080\u0001\0\0\0\u0078\0\u000c" + "\0\0\0\0\u0015\u00b3" + "\u0003dmm\u00c0\u001b"
        + "\u00c0\u002c" + "\0\u0010\u0080\u0001\0\0\0\u0078\0\u001a" + "\u000amodel= M5 " + "\u000eSerialNumber=0"
        + "\u00c0\u0046" + "\0\u0001\u0080\u0001\0\0\0\u0078\0\u0004" + "\u007f\0\0\u0009");

    [Fact]
    public void Answer_of_another_make_becomes_a_device()
    {
        var cache = new ServiceCache(LocalInterface.Loopback, 1000);

        cache.Add(DnsMessage.Read(Answer), 0);

        var device = Assert.Single(cache.Devices());
        Assert.Equal(("No. 5", new DeviceIdentity("", "M5", "", ""), "127.0.0.9:5555", false),
            (device.Name, device.Identity, $"{device.Address}", device.IsModule));
    }

    // RFC 3596 gives an IPv6 address a reverse name of 34 labels, which a device may announce beside its services.
    [Fact]
    public void Reverse_name_of_an_ipv6_address_does_not_spoil_the_message()
    {
        var reverse = string.Concat(Enumerable.Repeat("\u00010", 32)) + "\u0003ip6\u0004arpa\0";
        byte[] message = [.. Answer, .. Encoding.Latin1.GetBytes(reverse + "\0\u000c\0\u0001\0\0\0\u0078\0\u0002\u00c0\u0046")];
        message[11]++;
        var cache = new ServiceCache(LocalInterface.Loopback, 1000);

        cache.Add(DnsMessage.Read(message), 0);

        Assert.Equal("No. 5", Assert.Single(cache.Devices()).Name);
    }

    // RFC 6763 has instance names in UTF-8 (section 4.1.1), and allows any bytes in a TXT value (section 6.5).
    [Fact]
    public void Name_and_text_beyond_ascii_are_read_and_written_unchanged()
    {
        var bytes = Encoding.Latin1.GetBytes(
            "\0\0\u0084\0\0\0\0\u0001\0\0\0\0" + "\u000aPr\u00c3\u00bcfplatz\u0005local\0"
            + "\0\u0010\u0080\u0001\0\0\0\u0078\0\u000d" + "\u0008Model=\u00c2\u00b5" + "\u0003x=\u00ff");

        var message = DnsMessage.Read(bytes);

        var record = Assert.Single(message.Answers);
        Assert.Equal(("Prüfplatz", "µ", true), (record.Name.Label, record.Keys()["Model"], record.IsUnique));
        Assert.Equal(bytes, message.ToBytes());
    }

    [Fact]
    public void Question_that_asks_for_a_unicast_reply_is_understood() => Assert.Equal(
        [new DnsQuestion(DnsName.OfService("_lxi._tcp"), DnsType.Ptr)],
        DnsMessage.Read(Encoding.Latin1.GetBytes(
            "\0\0\0\0\0\u0001\0\0\0\0\0\0\u0004_lxi\u0004_tcp\u0005local\0\0\u000c\u0080\u0001")).Questions);

    // One name of 2,000 labels and 830 questions that point at it fit into a datagram, and would unfold into 1.7 million labels.
    [Fact]
    public void Name_beyond_the_limit_is_refused_before_pointers_multiply_it()
    {
        var bytes = Encoding.Latin1.GetBytes(
            "\0\0\u0084\0\u0003\u003f\0\0\0\0\0\0" + string.Concat(Enumerable.Repeat("\u0001a", 2000)) + "\0\0\u0001\0\u0001"
            + string.Concat(Enumerable.Repeat("\u00c0\u000c\0\u0001\0\u0001", 830)));

        Assert.Contains("a name is endless", Assert.Throws<WireFormatException>(() => DnsMessage.Read(bytes)).Message);
    }

    [Fact]
    public void Query_is_written_byte_for_byte() => Assert.Equal(
        "\0\0\0\0\0\u0002\0\0\0\0\0\0\u0004_lxi\u0004_tcp\u0005local\0\0\u000c\0\u0001\u0005_http\u00c0\u0011\0\u00ff\0\u0001",
        Encoding.Latin1.GetString(new DnsMessage
        {
            Questions = [new(DnsName.OfService("_lxi._tcp"), DnsType.Ptr), new(DnsName.OfService("_http._tcp"), DnsType.Any)],
        }.ToBytes()));

    [Fact]
    public void Name_that_points_at_itself_is_refused() =>
        Assert.Throws<WireFormatException>(() =>
            DnsMessage.Read((byte[])[0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0xC0, 12, 0, 1, 0, 1]));

    [Fact]
    public void Damaged_messages_are_refused_or_harmless()
    {
        var (random, refused) = (new Random(1), 0);
        for (var round = 0; round < 2000; round++)
        {
            var (damaged, cache) = (Answer.ToArray(), new ServiceCache(LocalInterface.Loopback, 1000));
            damaged[random.Next(damaged.Length)] = (byte)random.Next();
            damaged[random.Next(damaged.Length)] = (byte)random.Next();
            try
            {
                cache.Add(DnsMessage.Read(damaged), 0);
            }
            catch (WireFormatException)
            {
                refused++;
            }

            Assert.All(cache.Devices(), device => Assert.StartsWith("127.", device.Address.Host));
            DnsMessage.Read(new DnsMessage { Questions = [.. cache.ServiceQuestions()] }.ToBytes());
        }

        Assert.InRange(refused, 200, 1800);
    }
}
