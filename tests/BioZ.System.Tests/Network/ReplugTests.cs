using System.Text.Json;

namespace BioZ.SystemTests.Network;

public sealed class ReplugTests : IDisposable
{
    private const string HostAddress = "192.0.2.2";

    private readonly NetworkNamespace _host = new(), _rack = new();
    private readonly ScratchFolder _data = new();

    public void Dispose()
    {
        _host.Dispose();
        _rack.Dispose();
        _data.Dispose();
    }

    [Fact]
    public async Task A_server_waits_for_its_interface_and_finds_modules_each_time_that_it_is_back()
    {
        var token = (await BiozProcess.RunAsync("token", "create", "--role", "reviewer", "--data", _data.Path)).Output.Trim();
        var server = _host.Start(BiozProcess.Path, "serve", "--interface", "lab0", "--data", _data.Path);
        async Task SaysAsync(string words)
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
            for (var line = ""; !line.Contains(words, StringComparison.Ordinal);)
            {
                line = await server.StandardError.ReadLineAsync(patience.Token) ?? throw new IOException("The server has ended.");
            }
        }

        Task ListsAsync(string words) => Eventually.Holds(async () => (await _host.RunAsync(
                "curl", "--silent", "--noproxy", "*", "--oauth2-bearer", token, "http://127.0.0.1:5080/api/v1/modules"))
            .Contains(words, StringComparison.Ordinal));

        await SaysAsync("lab0 does not exist");
        await _host.LinkAsync("lab0", HostAddress, _rack, Lab.Module);
        _rack.Start(BiozProcess.Path, "emulate", "--interface", "eth0");
        await ListsAsync($"{Lab.Module}:5025");

        await _host.MustAsync("ip", "address", "flush", "dev", "lab0");
        await SaysAsync("lab0 has no IPv4 address");
        await _host.MustAsync("ip", "link", "delete", "lab0");
        await ListsAsync("lab0 does not exist");
        await _host.LinkAsync("lab0", HostAddress, _rack, Lab.SecondModule);
        _rack.Start(BiozProcess.Path, "emulate", "--interface", "eth0");

        await ListsAsync($"{Lab.SecondModule}:5025");
        await ListsAsync("\"discoveryProblem\":null");
    }

    [Fact]
    public async Task Discover_lists_what_answered_beside_a_port_that_is_taken_and_an_address_that_is_silent()
    {
        const string Squatter = """
            import socket, sys
            mdns, silent = socket.socket(type=socket.SOCK_DGRAM), socket.create_server(("127.0.0.1", 5025))
            mdns.bind(("", 5353))
            print("ready", flush=True)
            sys.stdin.read()
            """;
        await _host.LinkAsync("lab0", HostAddress, _rack, Lab.Module);
        Assert.NotNull(await _host.Start(Lab.Python, "-c", Squatter).StandardOutput.ReadLineAsync());
        Assert.NotNull(await _rack.Start(BiozProcess.Path, "emulate", "--interface", "eth0").StandardOutput.ReadLineAsync());

        var discover = _host.Start(BiozProcess.Path, "discover", "--interface", "lab0", "--address", "127.0.0.1", "--json");
        var printed = JsonElement.Parse(await discover.StandardOutput.ReadToEndAsync());
        var errors = (await discover.StandardError.ReadToEndAsync()).Trim().Split('\n');
        await discover.WaitForExitAsync();

        var device = Assert.Single(printed.GetProperty("devices").EnumerateArray());
        Assert.Equal($"{Lab.Module}:5025", device.GetProperty("address").GetString());
        Assert.True(device.GetProperty("isModule").GetBoolean());
        Assert.Collection(errors, port => Assert.Contains("5353", port), address => Assert.Contains("127.0.0.1:5025", address));
        Assert.Equal(errors, printed.GetProperty("problems").Deserialize<string[]>());
        Assert.Equal(1, discover.ExitCode);
    }
}
