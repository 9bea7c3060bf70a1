using BioZ.Emulator;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Browser;
using BioZ.SystemTests.Live;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Setup;

public sealed class SetupPageTests(Chromium chromium)
{
    [Fact]
    public async Task An_operator_goes_from_an_empty_installation_to_a_calibrated_recording()
    {
        await using var running = await RunningLab.StartAsync(new VirtualRackOptions { FreeRunningClocks = true });
        await using (var first = await running.Dashboard.OpenAsync(chromium, Roles.Operator, "/setup"))
        {
            await first.SeesAsync("V0001 has no valid calibration");
            await Assertions.Expect(first.Button("Start")).ToBeDisabledAsync();
            await first.Link("Calibrate").ClickAsync();
            await first.Button("Start calibration").ClickAsync();
            await first.SeesAsync("started by operator");
        }

        await using var tab = await running.Dashboard.OpenAsync(chromium, Roles.Operator, "/calibration");
        await tab.SeesAsync("passed, within");
        await tab.Link("Set-up").ClickAsync();
        await tab.SeesAsync("1 MHz moved to 999 kHz: it lands on the Nyquist bin");
        await Assertions.Expect(tab.Page.Locator(".plot .point")).ToHaveCountAsync(8);
        await tab.Field("Site of V0001").FillAsync("<b>Forearm</b>");
        await tab.Button("Check contact").ClickAsync();
        await tab.SeesAsync("Contact is good");
        await tab.Field("Protocol name").FillAsync("Forearm spectrum");
        await tab.Button("Save protocol").ClickAsync();
        await tab.SeesAsync("Saved by operator");
        await tab.AssertAccessibleAsync();
        await tab.ScreenshotAsync("setup");

        await tab.Button("Start").ClickAsync();
        await tab.Button("Record").ClickAsync();
        await Eventually.Holds(() => running.Lab.Experiment.Run!.Recording is not null);
        await ChangeTheRunAsync(tab, running.Rack.Modules[0]);
        await tab.Button("End recording").ClickAsync();
        await tab.SeesAsync("The session is stored");

        var stored = Assert.Single(running.Lab.Sessions.List(RunningLab.Operator));
        using var session = running.Lab.Sessions.Open(RunningLab.Operator, stored.Id);
        Assert.Equal(("Forearm spectrum v1", "<b>Forearm</b>"), (stored.Protocol, session.Header.Modules[0].Site));
        Assert.All(session.Tracks, track => Assert.Equal(1, track.CalibrationId));

        await using var reviewer = await running.Dashboard.OpenAsync(chromium, Roles.Reviewer, "/setup");
        await reviewer.SeesAsync("5.5 µA");
        await Assertions.Expect(reviewer.Button("Apply to the run")).ToHaveCountAsync(0);
        await reviewer.Button("Open").ClickAsync();
        await Assertions.Expect(reviewer.Page.GetByText("5.5 µA")).ToHaveCountAsync(0);
    }

    private static async Task ChangeTheRunAsync(Tab tab, VirtualModule module)
    {
        async Task TypeAsync(string field, string text)
        {
            await tab.Field(field).FillAsync(text);
            await tab.Field(field).BlurAsync();
        }

        await tab.Link("Set-up").ClickAsync();
        await tab.Field("Expert view").CheckAsync();
        await TypeAsync("Current 1 of V0001", "1 mA");
        await tab.SeesAsync("Refused: the tones");
        await TypeAsync("Current 1 of V0001", "lots");
        await tab.SeesAsync("'lots' is not a number");
        await Assertions.Expect(tab.Button("Apply to the run")).ToBeDisabledAsync();
        await tab.ScreenshotAsync("setup-expert");
        await TypeAsync("Current 1 of V0001", "5,5u");
        await TypeAsync("Frequency 1 of V0001", "4 kHz");
        await tab.SeesAsync("Forearm spectrum v1, changed");
        await tab.AssertAccessibleAsync();
        await tab.Button("Apply to the run").ClickAsync();
        await Eventually.Holds(() => module.Output is { IsOn: true, Tones: [{ FrequencyHz: 4000, CurrentA: 5.5e-6 }, ..] });
    }
}
