using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Identification;
using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;
using BioZ.Lxi.Vxi11;

namespace BioZ.Lxi.Serving;

/// <summary>A SCPI command set as LXI tools expect to meet it: raw socket, VXI-11, web pages and mDNS.</summary>
public sealed class LxiDevice : IAsyncDisposable
{
    private readonly LxiDeviceOptions _options;
    private readonly List<IAsyncDisposable> _services = [];
    private Publication? _publication;

    private LxiDevice(LxiDeviceOptions options) => (_options, Ports) = (options, options.Ports);

    /// <summary>The ports that it really has.</summary>
    public LxiPorts Ports { get; private set; }

    public DeviceAddress Address => new(_options.Interface.Address.ToString(), Ports.Scpi);

    public Advertisement? Advertisement => _publication?.Advertisement;

    private string HostName => Advertisement?.HostName ?? Address.Host;

    // An INSTR name cannot carry a port, so it is true only of the standard portmapper.
    private IEnumerable<string> VisaNames =>
        new[] { $"TCPIP::{Address.Host}::inst0::INSTR", $"TCPIP::{Address.Host}::{Ports.Scpi}::SOCKET" }
            .Skip(Ports.Portmapper == Portmapper.StandardPort ? 0 : 1);

    /// <exception cref="IOException">A port is not to be had.</exception>
    public static async Task<LxiDevice> StartAsync(LxiDeviceOptions options)
    {
        var device = new LxiDevice(options);
        try
        {
            device.Open();
            return device;
        }
        catch
        {
            await device.DisposeAsync();
            throw;
        }
    }

    /// <summary>Stops answering mDNS without the goodbye that disposal sends.</summary>
    public void FallSilent() => _publication?.Withdraw(sayGoodbye: false);

    public async ValueTask DisposeAsync()
    {
        _publication?.Withdraw(sayGoodbye: true);
        await Task.WhenAll(_services.Select(service => service.DisposeAsync().AsTask()));
        _services.Clear();
    }

    private void Open()
    {
        var core = Listen(Ports.Vxi11Core, ServeCoreAsync);
        Ports = new LxiPorts(
            Listen(Ports.Scpi, ServeRawAsync),
            Listen(Ports.Web, (stream, cancel) => WebService.ServeAsync(stream, FindPage, _options.Ready, cancel)),
            Listen(Ports.Portmapper, (stream, cancel) =>
                Rpc.ServeAsync(stream, call => Portmapper.Answer(call, core), _options.Ready, cancel)),
            core);
        if (Ports.Portmapper == Portmapper.StandardPort)
        {
            _services.Add(new BroadcastService(_options.Interface, Ports.Portmapper, core));
        }

        _publication = _options.Responder?.Publish(_options.LastAdvertisement ?? Advertise());
    }

    private int Listen(int port, Func<NetworkStream, CancellationToken, Task> serve)
    {
        var server = new TcpServer(new IPEndPoint(_options.Interface.Address, port), serve);
        _services.Add(server);
        return server.EndPoint.Port;
    }

    private Advertisement Advertise()
    {
        var identity = _options.Identity;
        string[] keys = [.. LxiServices.Keys(identity), .. _options.ExtraKeys];
        return new Advertisement(
            string.Concat($"{identity.Manufacturer}-{identity.SerialNumber}"
                .Select(letter => char.IsAsciiLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : '-')),
            $"{identity.Manufacturer} {identity.Model} {identity.SerialNumber}",
            _options.Interface.Address,
            [
                new(LxiServices.Lxi, Ports.Web, keys),
                new(LxiServices.Http, Ports.Web, ["txtvers=1", "path=/"]),
                new(LxiServices.RawScpi, Ports.Scpi, keys),
                new(LxiServices.Vxi11, Ports.Portmapper, keys),
            ]);
    }

    private async Task ServeRawAsync(NetworkStream stream, CancellationToken cancel)
    {
        using var session = new ScpiSession(_options.Commands);
        var buffer = new byte[4096];
        while (await stream.ReadAsync(buffer, cancel) is > 0 and var count)
        {
            await _options.Ready(cancel);
            session.Receive(buffer.AsSpan(0, count));
            if (session.HasReply)
            {
                // In one write, since some clients take the first burst for the whole reply.
                await stream.WriteAsync(session.TakeReply(), cancel);
            }
        }
    }

    private async Task ServeCoreAsync(NetworkStream stream, CancellationToken cancel)
    {
        using var links = new CoreService(_options.Commands);
        await Rpc.ServeAsync(stream, links.Answer, _options.Ready, cancel);
    }

    private (string Type, string Text)? FindPage(string path) => path switch
    {
        IdentificationDocument.Path =>
            ("text/xml", IdentificationDocument.Write(_options.Identity, _options.Interface, HostName, Ports.Web, VisaNames)),
        "/" or "/index.html" => ("text/html", WebService.WelcomePage(
            $"{_options.Identity.Manufacturer} {_options.Identity.Model}",
            [
                ("Serial number", _options.Identity.SerialNumber), ("Firmware", _options.Identity.Firmware),
                ("Host name", HostName),
                ("MAC address", _options.Interface.MacAddress), .. VisaNames.Select(name => ("VISA name", name)),
                .. _options.Status(),
            ])),
        _ => null,
    };
}
