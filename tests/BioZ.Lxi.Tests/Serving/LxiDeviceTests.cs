using System.Net;
using System.Xml.Linq;
using BioZ.Lxi.Discovery;
using BioZ.Lxi.Network;
using BioZ.Lxi.Serving;
using BioZ.Lxi.Vxi11;

namespace BioZ.Lxi.Tests.Serving;

[Quick]
public class LxiDeviceTests
{
    private static readonly DeviceIdentity Identity = new("R&D <Labs>", "Meter", "7", "1.0");
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    [Fact]
    public async Task Web_pages_carry_the_identity_as_text()
    {
        await using var device = await StartAsync(new ScpiCommandSet(Identity));
        using var web = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        web.BaseAddress = new Uri($"http://127.0.0.1:{device.Ports.Web}");
        XNamespace lxi = "http://www.lxistandard.org/InstrumentIdentification/1.0";

        using var response = await web.GetAsync("/lxi/identification");
        var root = XElement.Parse(await response.Content.ReadAsStringAsync());

        Assert.Equal(("text/xml", lxi + "LXIDevice"), (response.Content.Headers.ContentType?.MediaType, root.Name));
        Assert.Equal(["R&D <Labs>", "Meter", "7", "1.0"], root.Elements().Take(4).Select(field => field.Value));
        Assert.Equal(
            $"TCPIP::127.0.0.1::{device.Ports.Scpi}::SOCKET", root.Descendants(lxi + "InstrumentAddressString").Single().Value);
        Assert.Contains("<h1>R&amp;D &lt;Labs&gt; Meter</h1>", await web.GetStringAsync("/"));
        Assert.Equal(HttpStatusCode.NotFound, (await web.GetAsync("/other")).StatusCode);
    }

    [Fact]
    public async Task Reply_longer_than_one_read_comes_whole_over_vxi11_and_the_link_is_closed()
    {
        var (commands, closed, reply) = (new ScpiCommandSet(Identity), false, new string('x', 150_000));
        commands.Query("LONG?", call =>
        {
            call.Session.Closed += _ => closed = true;
            return reply;
        });
        await using var device = await StartAsync(commands);

        Assert.Equal(reply,
            await Vxi11Client.QueryAsync(device.Address with { Port = device.Ports.Portmapper }, "LONG?", Patience, default));
        await Eventually.Holds(() => closed);
    }

    [Fact]
    public async Task Typed_device_is_a_module_only_if_its_options_say_so()
    {
        var (commands, options) = (new ScpiCommandSet(Identity), "0");
        commands.Query("*OPT?", _ => options);
        await using var device = await StartAsync(commands);

        var instrument = await TypedDevice.IdentifyAsync($"TCPIP::127.0.0.1::{device.Ports.Scpi}::SOCKET", Patience);
        options = "MEM, BIOZ1";

        Assert.Equal((Identity, false), (instrument.Identity, instrument.IsModule));
        Assert.True((await TypedDevice.IdentifyAsync(device.Address.ToString(), Patience)).IsModule);
    }

    [Fact]
    public async Task Taken_port_is_named()
    {
        await using var first = await StartAsync(new ScpiCommandSet(Identity));

        var failure =
            await Assert.ThrowsAsync<IOException>(() => StartAsync(new ScpiCommandSet(Identity), new(Web: first.Ports.Web)));

        Assert.Contains($"127.0.0.1:{first.Ports.Web}: another program holds", failure.Message);
    }

    private static Task<LxiDevice> StartAsync(ScpiCommandSet commands, LxiPorts? ports = null) =>
        LxiDevice.StartAsync(new LxiDeviceOptions(Identity, commands, LocalInterface.Loopback, ports ?? new LxiPorts()));
}
