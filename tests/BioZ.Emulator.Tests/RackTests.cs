using BioZ.Lxi.Discovery;
using BioZ.Lxi.Mdns;

namespace BioZ.Emulator.Tests;

public class RackTests
{
    private readonly VirtualRackOptions _announced = new()
    {
        Count = 2,
        FreeRunningClocks = true,
        MdnsPort = MdnsPort.PickPrivate(),
    };

    [Fact]
    public async Task Second_rack_takes_the_next_free_serial_numbers()
    {
        await using var first = await VirtualRack.StartAsync(_announced);
        await SeeAsync(devices => devices.Count == 2);

        await using var second = await VirtualRack.StartAsync(_announced);

        Assert.Equal(["V0001", "V0002", "V0003", "V0004"], first.Modules.Concat(second.Modules)
            .Select(module => module.Identity.SerialNumber));
    }

    [Fact]
    public async Task Racks_given_the_same_serial_numbers_resolve_their_names_and_keep_them_after_a_reboot()
    {
        await using var first = await VirtualRack.StartAsync(_announced with { Count = 1, FirstSerial = 7 });
        await SeeAsync(devices => devices.Count == 1);
        await using var second = await VirtualRack.StartAsync(_announced with { Count = 1, FirstSerial = 7 });

        var both = await SeeAsync(devices => devices.Count == 2);
        await first.DisposeAsync();
        await second.Modules[0].RebootAsync();
        var left = await SeeAsync(devices => devices.Count == 1);

        Assert.Equal(["BioZ Virtual M1 V0007", "BioZ Virtual M1 V0007 (2)"], both.Select(device => device.Name).Order());
        Assert.Equal(
            ("BioZ Virtual M1 V0007 (2)", second.Modules[0].Address, true), (left[0].Name, left[0].Address, left[0].IsModule));
    }

    private async Task<IReadOnlyList<DiscoveredDevice>> SeeAsync(Func<IReadOnlyList<DiscoveredDevice>, bool> holds)
    {
        using var stop = new CancellationTokenSource();
        var browser = new DeviceBrowser([], _announced.MdnsPort!.Value);
        var browsing = browser.RunAsync(stop.Token);
        await Eventually.Holds(() => holds(browser.Devices));
        await stop.CancelAsync();
        await browsing;
        return browser.Devices;
    }
}
