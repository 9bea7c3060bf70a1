using System.Diagnostics;
using System.Globalization;

namespace BioZ.SystemTests.Network;

/// <summary>
/// A machine of its own: a nameless network namespace with a private <c>/run</c>, linked only to others of its kind. Nothing
/// in it can reach the real network or set the clock, and it is gone with its last process.
/// </summary>
internal sealed class NetworkNamespace : IDisposable
{
    private readonly List<Process> _processes = [];
    private readonly string _id;

    public NetworkNamespace()
    {
        Needs.Root();
        Needs.Program("ip");
        const string Prepare = "mount -t tmpfs tmpfs /run && mkdir /run/dbus && ip link set lo up && echo ready && exec cat";
        var holder = Launch([Needs.Program("unshare"), "--net", "--mount", "--propagation", "private", "sh", "-c", Prepare]);
        Needs.That(holder.StandardOutput.ReadLine() == "ready", "the right to create network namespaces");
        _id = holder.Id.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>Lays a cable to another machine, where it is called <c>eth0</c>.</summary>
    public async Task LinkAsync(string name, string address, NetworkNamespace other, params string[] otherAddresses)
    {
        await MustAsync("ip", "link", "add", name, "type", "veth", "peer", "name", "eth0", "netns", other._id);
        await BringUpAsync(name, [address]);
        await other.BringUpAsync("eth0", otherAddresses);
    }

    /// <summary>Starts a program that runs until the namespace is disposed.</summary>
    public Process Start(string program, params string[] arguments) => Launch(
    [
        Needs.Program("nsenter"), "--target", _id, "--net", "--mount",
        Needs.Program("setpriv"), "--bounding-set", "-sys_time", Needs.Program(program), .. arguments,
    ]);

    /// <summary>All that a program printed, whether or not it succeeded.</summary>
    public async Task<string> RunAsync(string program, params string[] arguments)
    {
        var process = Start("timeout", ["30", Needs.Program(program), .. arguments]);
        return string.Concat(await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync()));
    }

    public async Task MustAsync(string program, params string[] arguments) =>
        Assert.Equal("", await RunAsync(program, arguments));

    public void Dispose()
    {
        foreach (var process in Enumerable.Reverse(_processes))
        {
            process.Kill(entireProcessTree: true);
            process.Dispose();
        }
    }

    private async Task BringUpAsync(string name, string[] addresses)
    {
        foreach (var address in addresses)
        {
            await MustAsync("ip", "address", "add", $"{address}/24", "broadcast", "+", "dev", name);
        }

        await MustAsync("ip", "link", "set", name, "up");
    }

    private Process Launch(string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Remove(Lxi.Mdns.MdnsPort.Variable);
        start.Environment.Remove("DBUS_SYSTEM_BUS_ADDRESS");
        _processes.Add(Process.Start(start)!);
        return _processes[^1];
    }
}
