using BioZ.Emulator;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Browser;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Live;

public class ModulesPageTests(Chromium chromium)
{
    [Fact]
    public async Task Modules_arrive_are_named_show_their_clocks_and_depart_without_a_reload()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Operator, "/modules");
        await tab.SeesAsync("No module found yet");

        await using var rack = await VirtualRack.StartAsync(
            new VirtualRackOptions { Count = 3, FirstSerial = 1, MdnsPort = dashboard.MdnsPort });
        await tab.Field("Name of V0002").FillAsync("<i>Chest</i>");
        await tab.Field("Name of V0002").BlurAsync();
        await tab.SeesAsync("Saved.");
        await tab.SeesAsync("3 of 3 modules locked");
        await tab.SeesAsync("Worst pair");
        await tab.SeesAsync("None valid");
        await Assertions.Expect(tab.Page.Locator(".legendtext", new() { HasText = "<i>Chest</i>" })).ToBeVisibleAsync();
        await tab.AssertAccessibleAsync();

        await rack.Modules[2].PowerOffAsync();
        await tab.SeesAsync("Current unknown");
        await tab.SeesAsync("Output unknown: V0003");
        await tab.SeesAsync("Not answering");
        await tab.ScreenshotAsync("modules");
        await tab.Button("Forget").ClickAsync();
        await tab.Page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Button, new() { Name = "Forget" }).ClickAsync();
        await tab.SeesAsync("Current off");

        await using var unannounced = await VirtualRack.StartAsync(
            new VirtualRackOptions { FirstSerial = 9, FreeRunningClocks = true });
        await tab.Field("Address or VISA name").FillAsync(unannounced.Modules[0].Address.ToString());
        await tab.Button("Add module").ClickAsync();
        await tab.SeesAsync("V0009");
        await tab.SeesAsync("Clocks differ");

        unannounced.Modules[0].HoldTemperature(85);
        await tab.SeesAsync("V0009 is over");
    }
}
