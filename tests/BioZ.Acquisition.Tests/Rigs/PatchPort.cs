using System.Net;
using System.Net.Sockets;
using BioZ.Lxi;

namespace BioZ.Acquisition.Tests.Rigs;

/// <summary>An address that any device can be plugged in behind, as when a DHCP server hands addresses out anew.</summary>
internal sealed class PatchPort : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private volatile Cable _cable = new(null, new CancellationTokenSource());

    public PatchPort(DeviceAddress? device = null)
    {
        _listener.Start();
        Device = device;
        _ = AcceptAsync();
    }

    public DeviceAddress Address => DeviceAddress.From((IPEndPoint)_listener.LocalEndpoint);

    /// <summary>Setting it ends every connection. With null, nothing answers.</summary>
    public DeviceAddress? Device
    {
        get => _cable.Device;
        set => Interlocked.Exchange(ref _cable, new Cable(value, new CancellationTokenSource())).Pulled.Cancel();
    }

    /// <summary>Takes the feature <c>claim</c> out of the module's description, as for firmware that lacks it.</summary>
    public bool HidesClaims { get; init; }

    public void Dispose()
    {
        _listener.Dispose();
        Device = null;
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = RelayAsync(await _listener.AcceptSocketAsync(), _cable);
        }
    }

    private async Task RelayAsync(Socket accepted, Cable cable)
    {
        accepted.NoDelay = true;
        await using var host = new NetworkStream(accepted, ownsSocket: true);
        if (cable.Device is { } address)
        {
            await using var device = new NetworkStream(await address.ConnectAsync(cable.Pulled.Token), ownsSocket: true);
            await Task.WhenAny(host.CopyToAsync(device, cable.Pulled.Token), PassRepliesAsync(device, host, cable.Pulled.Token));
        }
    }

    private async Task PassRepliesAsync(Stream device, Stream host, CancellationToken pulled)
    {
        var bytes = new byte[1 << 16];
        for (int count; (count = await device.ReadAsync(bytes, pulled)) > 0;)
        {
            if (HidesClaims && bytes.AsSpan(0, count).IndexOf("\"claim\""u8) is >= 0 and var at)
            {
                bytes[at + 1] = (byte)'x';
            }

            await host.WriteAsync(bytes.AsMemory(0, count), pulled);
        }
    }

    private sealed record Cable(DeviceAddress? Device, CancellationTokenSource Pulled);
}
