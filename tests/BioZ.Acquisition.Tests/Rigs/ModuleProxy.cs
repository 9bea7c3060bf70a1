using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using BioZ.Lxi;
using BioZ.Lxi.Modules;

namespace BioZ.Acquisition.Tests.Rigs;

/// <summary>Stands between the host and one module, to be a bad cable or bad firmware.</summary>
internal sealed partial class ModuleProxy : IDisposable
{
    private readonly TcpListener _control = new(IPAddress.Loopback, 0);
    private readonly TcpListener _samples = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closed = new();
    private DeviceAddress _moduleSamples;

    public ModuleProxy(DeviceAddress module)
    {
        _moduleSamples = module;
        _ = AcceptAsync(_control, () => module, PassCommandsAsync, PassRepliesAsync);
        _ = AcceptAsync(_samples, () => _moduleSamples, (from, to) => from.CopyToAsync(to, _closed.Token), PassPacketsAsync);
    }

    public DeviceAddress Address => DeviceAddress.From((IPEndPoint)_control.LocalEndpoint);

    /// <summary>Nothing passes and nothing closes, as with a pulled cable.</summary>
    public bool IsCut { get; set; }

    /// <summary>How long each command is on its way.</summary>
    public TimeSpan CommandDelay { get; set; }

    public Func<string, string> EditCommand { get; set; } = line => line;

    public Func<string, string> EditReply { get; set; } = line => line;

    /// <summary>The most that its samples can flow at.</summary>
    public double MegabitsPerS { get; set; } = double.PositiveInfinity;

    /// <summary>Given a whole packet; returns the bytes to send instead.</summary>
    public Func<byte[], byte[]> EditPacket { get; set; } = packet => packet;

    /// <summary>From here on the module says what one says that no PTP message reaches: it is locked, to itself.</summary>
    public void PoseAsOwnMaster(string clockIdentity)
    {
        EditReply = line => ClockAndGrandmaster().Replace(line, $"MASTER,{clockIdentity}");
        EditPacket = packet =>
        {
            var header = PacketHeader.Read(packet);
            (header with { Status = header.Status | PacketStatus.ClockLocked }).Write(packet);
            return packet;
        };
    }

    public void Dispose()
    {
        _closed.Cancel();
        _control.Dispose();
        _samples.Dispose();
    }

    [GeneratedRegex("(?<=\"streamPort\":)[0-9]+")]
    private static partial Regex StreamPort();

    [GeneratedRegex("[A-Z]+,[0-9a-f]{16}")]
    private static partial Regex ClockAndGrandmaster();

    private static bool IsInsideBlock(string line) => line.IndexOf('#', StringComparison.Ordinal) is >= 0 and var at
        && line[at + 1] - '0' is var digits
        && line.Length < at + 2 + digits + int.Parse(line.AsSpan(at + 2, digits), CultureInfo.InvariantCulture);

    private async Task AcceptAsync(
        TcpListener listener, Func<DeviceAddress> target, Func<Stream, Stream, Task> up, Func<Stream, Stream, Task> down)
    {
        listener.Start();
        while (true)
        {
            _ = RelayAsync(await listener.AcceptSocketAsync(_closed.Token));
        }

        async Task RelayAsync(Socket accepted)
        {
            accepted.NoDelay = true;
            await using var host = new NetworkStream(accepted, ownsSocket: true);
            await using var module = new NetworkStream(await target().ConnectAsync(_closed.Token), ownsSocket: true);
            await Task.WhenAny(up(host, module), down(module, host));
            await WhileCutAsync();
        }
    }

    private async Task WhileCutAsync()
    {
        while (IsCut)
        {
            await Task.Delay(10, _closed.Token);
        }
    }

    private Task PassCommandsAsync(Stream from, Stream to) =>
        PassLinesAsync(from, to, line => EditCommand(line), () => CommandDelay);

    private Task PassRepliesAsync(Stream from, Stream to) =>
        PassLinesAsync(from, to, line => EditReply(StreamPort().Replace(line, OwnStreamPort)), () => TimeSpan.Zero);

    // Free ports all have five digits, so the description's length stays right.
    private string OwnStreamPort(Match port)
    {
        _moduleSamples = _moduleSamples with { Port = int.Parse(port.Value, CultureInfo.InvariantCulture) };
        return $"{((IPEndPoint)_samples.LocalEndpoint).Port}";
    }

    private async Task PassLinesAsync(Stream from, Stream to, Func<string, string> edit, Func<TimeSpan> delay)
    {
        var (bytes, line) = (new byte[1 << 16], new StringBuilder());
        for (int count; (count = await from.ReadAsync(bytes, _closed.Token)) > 0;)
        {
            foreach (var character in Encoding.Latin1.GetString(bytes, 0, count))
            {
                if (character != '\n' || IsInsideBlock(line.ToString()))
                {
                    line.Append(character);
                    continue;
                }

                await Task.Delay(delay(), _closed.Token);
                await WhileCutAsync();
                await to.WriteAsync(Encoding.Latin1.GetBytes(edit(line.ToString()) + "\n"));
                line.Clear();
            }
        }
    }

    private async Task PassPacketsAsync(Stream from, Stream to)
    {
        while (true)
        {
            var packet = new byte[PacketHeader.MinLength];
            await from.ReadExactlyAsync(packet, _closed.Token);
            Array.Resize(ref packet, PacketHeader.Read(packet).PacketLength);
            await from.ReadExactlyAsync(packet.AsMemory(PacketHeader.MinLength), _closed.Token);
            await WhileCutAsync();
            await Task.Delay(TimeSpan.FromMicroseconds(8 * packet.Length / MegabitsPerS), _closed.Token);
            await to.WriteAsync(EditPacket(packet));
        }
    }
}
