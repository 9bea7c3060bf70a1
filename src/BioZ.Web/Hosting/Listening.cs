using System.Net;
using BioZ.Impedance;

namespace BioZ.Web.Hosting;

/// <summary>Where the dashboard listens. Checked before any socket is opened.</summary>
internal sealed record Listening(IReadOnlyList<BindingAddress> Addresses, bool BehindProxy)
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    /// <summary>The names in the setting <c>AllowedHosts</c>.</summary>
    public IReadOnlyList<string> NamedHosts { get; init; } = [];

    /// <summary>
    /// On loopback, a host name that nobody has allowed means that a web site has pointed its own name at this machine. The
    /// loopback names cannot be misused so, and a health check needs them.
    /// </summary>
    public string AllowedHosts => NamedHosts is [] && (BehindProxy || !Addresses.All(IsLoopback))
        ? "*"
        : string.Join(';', NamedHosts.Union(Addresses.Where(IsLoopback).Select(address => address.Host))
            .Union(["localhost", "127.0.0.1", "[::1]"]));

    public static Listening From(IConfiguration settings)
    {
        // As in Kestrel, named endpoints win over the list of URLs.
        var named = settings.GetSection("Kestrel:Endpoints").GetChildren().Select(endpoint => endpoint["Url"] ?? "").ToArray();
        var urls = named.Length > 0 ? named : (settings["Urls"] ?? "").Split(';', StringSplitOptions.TrimEntries);
        if (!bool.TryParse(settings[nameof(BehindProxy)] ?? "false", out var behindProxy))
        {
            throw new InvalidRequestException(
                $"The setting BehindProxy is '{settings[nameof(BehindProxy)]}'. Use true or false.");
        }

        var listening = new Listening([.. urls.Select(Parse)], behindProxy)
        {
            NamedHosts = Settings.ListOf(settings, nameof(AllowedHosts)),
        };
        return !behindProxy
            && listening.Addresses.FirstOrDefault(address => address.Scheme == "http" && !IsLoopback(address)) is { } open
            ? throw new InvalidRequestException(
                $"{open} would send passwords in the clear. Use https, or --behind-proxy if a proxy provides it.")
            : listening;
    }

    private static bool IsLoopback(BindingAddress address) =>
        address.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(address.Host, out var ip) && IPAddress.IsLoopback(ip));

    private static BindingAddress Parse(string url)
    {
        // Kestrel takes a host it cannot read, such as "127.0.0.1:x", to mean every interface.
        var plain =
            url.Replace("://*", "://0.0.0.0", StringComparison.Ordinal).Replace("://+", "://0.0.0.0", StringComparison.Ordinal);
        return Uri.TryCreate(plain, UriKind.Absolute, out var uri) && uri is { PathAndQuery: "/", UserInfo: "", Fragment: "" }
            && BindingAddress.Parse(url) is { Scheme: "http" or "https" } address
                ? address
                : throw new InvalidRequestException($"'{url}' is not an address to listen on. Write it like {DefaultUrl}.");
    }
}
