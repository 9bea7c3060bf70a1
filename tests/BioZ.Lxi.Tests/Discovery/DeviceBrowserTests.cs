using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Discovery;
using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Tests.Discovery;

public sealed class DeviceBrowserTests : IAsyncDisposable
{
    private readonly int _port = MdnsPort.PickPrivate();
    private readonly CancellationTokenSource _stop = new();
    private readonly MdnsResponder _responder;
    private Task _browsing = Task.CompletedTask;
    private volatile IReadOnlyList<DiscoveredDevice> _seen = [];

    public DeviceBrowserTests() => _responder = new MdnsResponder(LocalInterface.Loopback, _port);

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _browsing;
        await _responder.DisposeAsync();
        _stop.Dispose();
    }

    [Theory]
    [InlineData(true, 1000)]
    [InlineData(false, 0.4)]
    public async Task Arrival_is_seen_and_so_is_departure_with_or_without_a_goodbye(bool sayGoodbye, double pollS)
    {
        Browse(pollS);

        var module = _responder.Publish(Device("127.0.0.2", 5025, "bioz=1"));
        await Eventually.Holds(() => _seen is [{ IsModule: true, Identity.SerialNumber: "7", Address.Host: "127.0.0.2" }]);
        module.Withdraw(sayGoodbye);

        await Eventually.Holds(() => _seen is []);
    }

    [Fact]
    public async Task Module_keeps_its_row_when_its_address_changes()
    {
        Browse(1000);
        var module = _responder.Publish(Device("127.0.0.2", 5025, "bioz=1"));
        await Eventually.Holds(() => _seen.Count == 1);
        var before = _seen[0];

        module.Withdraw(sayGoodbye: false);
        _responder.Publish(Device("127.0.0.3", 6025, "bioz=1"));

        await Eventually.Holds(() => _seen.SequenceEqual([before with { Address = new DeviceAddress("127.0.0.3", 6025) }]));
    }

    [Fact]
    public async Task Modules_that_restart_at_each_others_address_swap_their_rows()
    {
        static Advertisement Module(int serial, int at) => new(
            $"m{serial}", $"M5 {serial}", new IPAddress([127, 0, 0, (byte)at]),
            [new("_scpi-raw._tcp", 5025, ["Model=M5", $"SerialNumber={serial}", "bioz=1"])]);
        Task SeesAsync(params string[] rows) => Eventually.Holds(() =>
            _seen.Select(device => $"{device.Identity.SerialNumber} {device.Address.Host}").SequenceEqual(rows));
        Browse(1000);
        List<Publication> modules = [_responder.Publish(Module(1, at: 2)), _responder.Publish(Module(2, at: 3))];
        await SeesAsync("1 127.0.0.2", "2 127.0.0.3");

        modules.ForEach(module => module.Withdraw(sayGoodbye: false));
        _responder.Publish(Module(1, at: 3));
        await SeesAsync("1 127.0.0.3");
        _responder.Publish(Module(2, at: 2));

        await SeesAsync("1 127.0.0.3", "2 127.0.0.2");
    }

    [Fact]
    public async Task Other_instrument_is_listed_and_never_connected_to()
    {
        using var scpi = new TcpListener(IPAddress.Loopback, 0);
        scpi.Start();
        Browse(0.4);

        _responder.Publish(Device("127.0.0.1", ((IPEndPoint)scpi.LocalEndpoint).Port, "bioz=0"));

        await Eventually.Holds(() => _seen is [{ IsModule: false, Identity.Model: "M5" }]);
        Assert.False(scpi.Pending());
    }

    [Fact]
    public async Task Records_that_a_terse_device_leaves_out_are_asked_for()
    {
        var records = Device("127.0.0.2", 5555).Records();
        using var terse = MdnsPort.Open(LocalInterface.Loopback, _port);
        void AnswerOnlyWhatIsAsked(ReadOnlyMemory<byte> query, IPEndPoint asker)
        {
            foreach (var record in DnsMessage.Read(query).Questions.SelectMany(question => records.Where(question.IsAnsweredBy)))
            {
                var answer = new DnsMessage { IsResponse = true, Answers = [record] };
                terse.TrySend(answer.ToBytes(), new IPEndPoint(MdnsPort.Group, _port));
            }
        }

        var answering = terse.ListenAsync(AnswerOnlyWhatIsAsked, _stop.Token);

        Browse(5);

        await Eventually.Holds(() => _seen is [{ Address.Port: 5555, Identity.Model: "M5" }]);
        await _stop.CancelAsync();
        await answering;
    }

    [Fact]
    public void Sightings_by_both_methods_and_on_two_interfaces_make_one_row_per_device()
    {
        static DiscoveredDevice Seen(string idn, string address, string name = "") =>
            new(DeviceIdentity.Parse(idn), DeviceAddress.Parse(address), IsModule: name == "module")
            {
                Name = name,
                FoundBy = name == "" ? DiscoveryMethods.Vxi11 : DiscoveryMethods.Mdns,
            };

        var rows = DiscoveredDevice.Merge(
        [
            Seen("", "10.0.0.1"), Seen("A,M,1,f", "10.0.0.1", "module"), Seen("A,M,1,f", "10.1.0.1", "module"),
            Seen("A,M,1,f", "10.1.0.1"),
            Seen("B,M,0,f", "10.0.0.2"), Seen("B,M,0,f", "10.0.0.3"), Seen("", "10.0.0.4:5555", "scope"),
            Seen("C,S,4,f", "10.0.0.4"),
        ]);

        Assert.Equal(
            [
                "A 10.0.0.1:5025 True Mdns, Vxi11", "B 10.0.0.2:5025 False Vxi11",
                "B 10.0.0.3:5025 False Vxi11", "C 10.0.0.4:5555 False Mdns, Vxi11",
            ],
            rows.Select(row => $"{row.Identity.Manufacturer} {row.Address} {row.IsModule} {row.FoundBy}"));
    }

    [Fact]
    public void Unknown_interface_is_refused_with_the_choices() =>
        Assert.Contains(
            LocalInterface.Loopback.Name, Assert.Throws<FormatException>(() => new DeviceBrowser(["no such"], _port)).Message);

    private static Advertisement Device(string address, int scpiPort, params string[] keys) =>
        new("m5", "M5 7", IPAddress.Parse(address), [new("_scpi-raw._tcp", scpiPort, ["Model=M5", "SerialNumber=7", .. keys])]);

    private void Browse(double pollS)
    {
        var browser = new DeviceBrowser([], _port) { PollInterval = TimeSpan.FromSeconds(pollS) };
        browser.Changed += () => _seen = browser.Devices;
        _browsing = browser.RunAsync(_stop.Token);
    }
}
