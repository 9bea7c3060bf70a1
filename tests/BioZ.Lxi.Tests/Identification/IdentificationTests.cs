using System.Net;
using System.Text;
using BioZ.Lxi.Identification;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Tests.Identification;

[Quick]
public class IdentificationTests
{
    [Fact]
    public void Any_version_is_read_with_its_padding_and_character_entities()
    {
        var document = Parse("""
            <!DOCTYPE LXIDevice SYSTEM "never-read.dtd">
            <l:LXIDevice xmlns:l="http://lxistandard.org/schemas/InstrumentIdentification/2.0">
              <l:Manufacturer> Smith &amp; S&#246;hne, Inc. </l:Manufacturer><l:Model>
                DMM 5
              </l:Model><l:FirmwareRevision>2.1</l:FirmwareRevision>
              <l:Interface><l:InstrumentAddressString>TCPIP::10.0.0.5::INSTR</l:InstrumentAddressString>
                <l:InstrumentAddressString>TCPIP0::10.0.0.5::5555::socket</l:InstrumentAddressString></l:Interface>
            </l:LXIDevice>
            """);

        Assert.Equal(new IdentificationDocument(new DeviceIdentity("Smith & Söhne Inc.", "DMM 5", "", "2.1"), 5555), document);
    }

    [Theory]
    [InlineData("""<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]><LXIDevice><Model>&b;</Model></LXIDevice>""")]
    [InlineData("""<!DOCTYPE x [<!ENTITY a SYSTEM "never-read.txt">]><LXIDevice><Model>&a;</Model></LXIDevice>""")]
    [InlineData("<html><body>Router sign-in</body></html>")]
    [InlineData("")]
    public void Declared_entities_and_other_documents_are_refused(string xml) => Assert.Throws<IOException>(() => Parse(xml));

    [Fact]
    public void Absurd_size_and_depth_are_refused()
    {
        Assert.Throws<IOException>(() => Parse($"<LXIDevice><Model>{new string('x', 300_000)}</Model></LXIDevice>"));
        Assert.Contains(
            "deeply", Assert.Throws<IOException>(() => Parse(string.Concat(Enumerable.Repeat("<LXIDevice>", 20_000)))).Message);
    }

    [Theory]
    [InlineData("", 0.2)]
    [InlineData("HTTP/1.1 200 OK\r\n\r\n<LXIDevice>", 600)]
    public async Task Device_that_never_answers_or_never_stops_gives_no_identity(string opening, double timeoutS)
    {
        await using var device = new TcpServer(new IPEndPoint(IPAddress.Loopback, 0), async (stream, cancel) =>
        {
            await Task.Delay(opening == "" ? Timeout.Infinite : 0, cancel);
            for (var text = opening; ; text = new string(' ', 10_000))
            {
                await stream.WriteAsync(Encoding.ASCII.GetBytes(text), cancel);
            }
        });

        Assert.Null(await IdentificationDocument.FetchAsync(device.EndPoint, TimeSpan.FromSeconds(timeoutS), default)
            .WaitAsync(TimeSpan.FromSeconds(40)));
    }

    private static IdentificationDocument Parse(string xml) => IdentificationDocument.Parse(Encoding.UTF8.GetBytes(xml));
}
