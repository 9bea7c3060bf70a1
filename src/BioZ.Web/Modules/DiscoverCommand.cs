using System.CommandLine;
using BioZ.Impedance;
using BioZ.Lxi;
using BioZ.Lxi.Discovery;
using BioZ.Lxi.Mdns;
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

    private static async Task RunAsync(ParseResult call, CancellationToken cancel)
    {
        var wait = Quantity.Parse(call.GetRequiredValue(Seconds), "s") is > 0 and <= MaxSeconds and var seconds
            ? TimeSpan.FromSeconds(seconds)
            : throw new InvalidRequestException($"--seconds is out of range: give more than 0 and at most {MaxSeconds}.");
        var interfaces = call.GetValue(Interfaces) ?? [];
        var browser = new DeviceBrowser(interfaces, MdnsPort.FromEnvironment());
        var typed =
            await Task.WhenAll((call.GetValue(Addresses) ?? []).Select(text => TypedDevice.IdentifyAsync(text, wait, cancel)));
        List<DiscoveredDevice> devices =
            [.. (await browser.ScanAsync(wait, cancel)).Concat(typed).DistinctBy(device => device.Address)];
        call.Print(
            new { Devices = devices.Select(Json) },
            () => devices.Count > 0 ? Table(devices)
                : interfaces is [] ? "No LXI device answered on loopback: name the lab's network with --interface."
                : $"No LXI device answered on {string.Join(", ", interfaces)}: check cables, addresses and the firewall.");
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
