using System.Net;
using System.Net.Sockets;
using System.Text;
using BioZ.Acquisition.Meters;
using BioZ.Lxi;
using BioZ.Lxi.Identification;
using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;
using BioZ.Lxi.Serving;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Meters;

/// <summary>The mock meter on loopback: an LXI device whose advertised SCPI socket leads to the mock's own parser.</summary>
internal sealed class MeterOnLan : IAsyncDisposable
{
    private readonly TcpServer _scpi;
    private MdnsResponder? _responder;
    private LxiDevice? _device;

    public MeterOnLan(string model = "E4980A", string options = "0", double maxHz = 2e6)
    {
        Identity = new DeviceIdentity("Keysight Technologies", model, "MY0001", "B.07.05");
        Mock = new MockE4980(Identity.ToString(), options, maxHz);
        _scpi = new TcpServer(new IPEndPoint(IPAddress.Loopback, 0), ServeAsync);
    }

    public DeviceIdentity Identity { get; }
    public MockE4980 Mock { get; set; }
    public string Address => DeviceAddress.From(_scpi.EndPoint).ToString();

    /// <summary>Awaited after a reading is taken and before it is sent. The connection takes no command meanwhile.</summary>
    public Func<CancellationToken, Task> Measuring { get; set; } = _ => Task.CompletedTask;

    public bool IsUnplugged { get; set; }

    /// <summary>Nine points from 100 Hz to 1 MHz.</summary>
    public MeterRequest Request(int? sweeps = 1) => new(
        Address, new MeterSweep(100, 1e6, 9) { LevelV = 0.05, Sweeps = sweeps }, new SessionNotes("B-1"),
        NoPersonConnected: true);

    public async Task AnnounceAsync(int mdnsPort)
    {
        string[] keys = [$"Manufacturer={Identity.Manufacturer}", $"Model={Identity.Model}", "SerialNumber=MY0001"];
        _responder = new MdnsResponder(LocalInterface.Loopback, mdnsPort);
        _device = await LxiDevice.StartAsync(new(Identity, new ScpiCommandSet(Identity), LocalInterface.Loopback, new LxiPorts())
        {
            Responder = _responder,
            LastAdvertisement = new Advertisement(
                "k-e4980a", "Keysight E4980A", IPAddress.Loopback, [new(LxiServices.RawScpi, _scpi.EndPoint.Port, keys)]),
        });
    }

    /// <summary>Keeps the meter at one point for good. Completes once it is there.</summary>
    public Task HangAtAsync(double hertz)
    {
        var reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Measuring = cancel =>
            Mock.FrequencyHz == hertz && reached.TrySetResult() ? Task.Delay(Timeout.Infinite, cancel) : Task.CompletedTask;
        return reached.Task;
    }

    public async ValueTask DisposeAsync()
    {
        await (_device?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (_responder?.DisposeAsync() ?? ValueTask.CompletedTask);
        await _scpi.DisposeAsync();
    }

    private async Task ServeAsync(NetworkStream stream, CancellationToken cancel)
    {
        using var lines = new StreamReader(stream, Encoding.ASCII);
        while (await lines.ReadLineAsync(cancel) is { } message && !IsUnplugged)
        {
            if (Mock.Receive(message) is { } reply)
            {
                await (message.Contains("FETC", StringComparison.Ordinal) ? Measuring(cancel) : Task.CompletedTask);
                await stream.WriteAsync(Encoding.ASCII.GetBytes(reply + "\n"), cancel);
            }
        }
    }
}
