using System.Diagnostics;
using System.Text.RegularExpressions;

namespace BioZ.SystemTests.Network;

/// <summary>
/// A host with two interfaces, on which avahi already holds port 5353 and ptp4l is grandmaster. Two virtual modules are on its
/// <c>eth0</c>. On its <c>eth1</c> are instruments of other makes, which share no code with ours.
/// </summary>
public sealed class Lab : IDisposable
{
    public const string Module = "192.0.2.1", SecondModule = "192.0.2.3";
    public const string Scope = "198.51.100.1", Meter = "198.51.100.3", Mute = "198.51.100.4";
    public const string Python = "/usr/bin/python3";

    private readonly List<NetworkNamespace> _machines = [];

    // Built by the first test that needs it, since only a test can be skipped.
    private Task? _building;

    internal NetworkNamespace Host => _machines[0];

    internal NetworkNamespace Bench => _machines[2];

    public Task BuildAsync() => _building ??= BuildOnceAsync();

    /// <summary>Runs a program on the host until it prints what is expected.</summary>
    public async Task<string> ExpectAsync(string pattern, string program, params string[] arguments)
    {
        await BuildAsync();
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(250))
        {
            var output = await Host.RunAsync(program, arguments);
            if (Regex.IsMatch(output, pattern, RegexOptions.Multiline))
            {
                return output;
            }

            Assert.True(waited.Elapsed.TotalSeconds < 60, $"{program} never printed /{pattern}/, but: {output}");
        }
    }

    public void Dispose() => _machines.ForEach(machine => machine.Dispose());

    private static async Task StartAvahiAsync(NetworkNamespace machine, string name)
    {
        var bus = machine.Start("dbus-daemon", "--system", "--nofork", "--nopidfile", "--nosyslog", "--print-address");
        Assert.NotNull(await bus.StandardOutput.ReadLineAsync());
        var settings = $@"[server]\nhost-name={name}\nuse-ipv6=no\n[wide-area]\nenable-wide-area=no\n";
        await machine.MustAsync("sh", "-c", $"printf '{settings}' > /run/avahi.conf");
        var avahi = machine.Start("avahi-daemon", "-f", "/run/avahi.conf", "--no-drop-root", "--no-chroot", "--no-rlimits");
        string? line;
        do
        {
            line = await avahi.StandardError.ReadLineAsync();
            Assert.NotNull(line);
        }
        while (!line.Contains("startup complete", StringComparison.Ordinal));
    }

    private async Task BuildOnceAsync()
    {
        while (_machines.Count < 3)
        {
            _machines.Add(new NetworkNamespace());
        }

        var rack = _machines[1];
        await Host.LinkAsync("eth0", "192.0.2.2", rack, Module, SecondModule);
        await Host.LinkAsync("eth1", "198.51.100.2", Bench, Scope, Meter, Mute);
        rack.Start(BiozProcess.Path, "emulate", "--interface", "eth0", "--count", "2");
        Host.Start(
            "ptp4l", "-i", "eth0", "-S", "-q", "--free_running", "1", "--priority1", "10", "--logSyncInterval", "-3",
            "--logAnnounceInterval", "-1", "--tx_timestamp_timeout", "200", "--clockIdentity", "0a0b0c.fffe.0d0e0f",
            "--uds_address", "/run/ptp4l");
        Bench.Start(Python, Path.Combine(Needs.RepositoryRoot, "tests", "BioZ.System.Tests", "Network", "other_instruments.py"),
            Meter, Mute);
        await Task.WhenAll(StartAvahiAsync(Host, "host"), StartAvahiAsync(Bench, "scope"));
        Bench.Start("avahi-publish", "--no-reverse", "--address", "scope-a.local", Scope);
        Bench.Start("avahi-publish", "--service", "--host=scope-a.local", "Scope No. 1", "_lxi._tcp", "80", "manufacturer=Acme ",
            "Model= DSO 4");
    }
}
