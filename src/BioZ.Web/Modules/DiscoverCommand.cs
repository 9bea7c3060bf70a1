using System.CommandLine;
using BioZ.Impedance;
using BioZ.Lxi;
using BioZ.Lxi.Discovery;
using BioZ.Lxi.Mdns;
using BioZ.Lxi.Network;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Modules;

/// <summary><c>bioz discover</c>: lists the LXI devices that answer.</summary>
internal static class DiscoverCommand
{
    private const double MaxSeconds = 60;

    private static readonly Option<string[]> Interfaces = new("--interface")
    {
        Description = "Search on this network interface; may be repeated. Without it: loopback only.",
    };

    private static readonly Option<string[]> Addresses = new("--address")
    {
        Description = "Also ask the device at this HOST[:PORT] or VISA name for its identity, by SCPI; may be repeated.",
    };

    private static readonly Option<string> Seconds = new("--seconds")
    {
        Description = "How long to wait for answers.",
        DefaultValueFactory = _ => "2",
    };

    public static Command Create()
    {
        var command = new Command("discover", "Lists LXI devices. Sends no command to any that it finds.")
        {
            Interfaces,
            Addresses,
            Seconds,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult call, CancellationToken cancel)
    {
        var wait = Quantity.Parse(call.GetRequiredValue(Seconds), "s") is > 0 and <= MaxSeconds and var seconds
            ? TimeSpan.FromSeconds(seconds)
            : throw new InvalidRequestException($"--seconds is out of range: give more than 0 and at most {MaxSeconds}.");
        var interfaces = call.GetValue(Interfaces) ?? [];
        var names = call.GetValue(Addresses) ?? [];

        // A wrong call is refused before anything is sent.
        Array.ForEach(interfaces, name => LocalInterface.Named(name));
        Array.ForEach(names, name => DeviceAddress.Parse(name));

        var browser = DeviceBrowser.Patient(interfaces, MdnsPort.FromEnvironment());
        var scanning = browser.ScanAsync(wait, cancel);
        var typed = await Task.WhenAll(names.Select(name => IdentifyAsync(name, wait, cancel)));
        var identified = typed.Select(each => each.Device).OfType<DiscoveredDevice>();
        List<DiscoveredDevice> devices = [.. (await scanning).Concat(identified).DistinctBy(device => device.Address)];
        List<string> problems = [.. browser.Problems, .. typed.Select(each => each.Problem).OfType<string>()];
        call.Print(
            new { Devices = devices.Select(Json), problems },
            () => devices.Count > 0 ? Table(devices)
                : interfaces is [] ? "No LXI device answered on loopback: name the lab's network with --interface."
                : $"No LXI device answered on {string.Join(", ", interfaces)}: check cables, addresses and the firewall.");
        problems.ForEach(Terminal.Error);
        return problems is [] ? ExitStatus.Done : ExitStatus.Failed;
    }

    private static async Task<(DiscoveredDevice? Device, string? Problem)> IdentifyAsync(
        string name, TimeSpan wait, CancellationToken cancel)
    {
        try
        {
            return (await TypedDevice.IdentifyAsync(name, wait, cancel), null);
        }
        catch (Exception failure) when (failure is IOException or TimeoutException)
        {
            return (null, failure.Message);
        }
    }

    private static object Json(DiscoveredDevice device) => new
    {
        device.Identity.Manufacturer,
        device.Identity.Model,
        device.Identity.SerialNumber,
        device.Identity.Firmware,
        Address = device.Address.ToString(),
        device.IsModule,
        device.Name,
        device.Interface,
        FoundBy = Enum.GetValues<DiscoveryMethods>().Where(method => (device.FoundBy & method) != 0),
    };

    private static string Table(List<DiscoveredDevice> devices)
    {
        static string[] Row(string address, DeviceIdentity identity, string kind) =>
            [address, identity.Manufacturer, identity.Model, identity.SerialNumber, identity.Firmware, kind];
        List<string[]> rows =
        [
            Row("Address", new DeviceIdentity("Manufacturer", "Model", "Serial", "Firmware"), "Kind"),
            .. devices.Select(device =>
                Row(device.Address.ToString(), device.Identity, device.IsModule ? "module" : "other instrument")),
        ];
        var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToList();
        return string.Join(
            '\n', rows.Select(row => string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd()));
    }
}
