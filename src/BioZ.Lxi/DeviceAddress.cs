using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace BioZ.Lxi;

/// <summary>Where a device takes SCPI on a raw socket.</summary>
public sealed partial record DeviceAddress(string Host, int Port)
{
    internal const int DefaultPort = 5025;
    private const int MaxLength = 300, MaxHostLength = 253;

    public static DeviceAddress From(IPEndPoint endPoint) => new(endPoint.Address.ToString(), endPoint.Port);

    /// <summary>Reads <c>host</c>, <c>host:port</c>, <c>[v6]:port</c>, or VISA's <c>TCPIP::host::5025::SOCKET</c>.</summary>
    /// <exception cref="FormatException">The text is none of those.</exception>
    public static DeviceAddress Parse(string text)
    {
        var trimmed = text.Length <= MaxLength ? text.Trim() : "";
        var match = VisaName().Match(trimmed) is { Success: true } visa ? visa : HostAndPort().Match(trimmed);
        var host = match.Success ? match.Groups["host"].Value.Trim('[', ']') : trimmed;
        var port = match.Groups["port"] is { Success: true } given
            ? int.Parse(given.Value, CultureInfo.InvariantCulture)
            : DefaultPort;
        if (host.Length > MaxHostLength || Uri.CheckHostName(host) == UriHostNameType.Unknown
            || port is < 1 or > IPEndPoint.MaxPort)
        {
            throw new FormatException(
                $"'{text[..Math.Min(text.Length, 60)]}' is not a module address: "
                + "write HOST, HOST:PORT or TCPIP::HOST::PORT::SOCKET.");
        }

        return new DeviceAddress(host.ToLowerInvariant(), port);
    }

    /// <summary>Opens a TCP connection that sends small messages at once.</summary>
    public async Task<Socket> ConnectAsync(CancellationToken cancel)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(Host, Port, cancel);
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public override string ToString() =>
        string.Create(
            CultureInfo.InvariantCulture, $"{(Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]" : Host)}:{Port}");

    [GeneratedRegex(@"^(?<host>\[[^\]]+\]|[^:]+)(:(?<port>[0-9]{1,5}))?$")]
    private static partial Regex HostAndPort();

    // An INSTR name gives no socket port, so the standard one is used.
    [GeneratedRegex(
        @"^TCPIP[0-9]*::(?<host>\[[^\]]+\]|[^:]+)(::(?<port>[0-9]{1,5})::SOCKET|(::(inst|hislip)[0-9]+)?(::INSTR)?)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex VisaName();
}
