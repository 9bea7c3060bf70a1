using BioZ.Emulator;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Browser;
using BioZ.SystemTests.Live;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Setup;

public sealed class ScanPageTests(Chromium chromium)
{
    [Fact]
    public async Task An_operator_records_a_chirp_beside_a_scan_and_reviews_the_matrix()
    {
        await using var running = await RunningLab.StartAsync(new VirtualRackOptions
        {
            Models = [VirtualModel.M1, VirtualModel.Q4],
            FreeRunningClocks = true,
            SeparateSamples = true,
            Belt = true,
        });
        await using var tab = await running.Dashboard.OpenAsync(chromium, Roles.Operator, "/setup");
        await tab.Field("Bench sample").CheckAsync();
        await tab.Field("Use V0002").CheckAsync();
        await WireAsync(tab, running.Rack.Modules[1]);

        await tab.Field("Use V0001").CheckAsync();
        await tab.Field("Adjacent scan of 16").CheckAsync();
        await tab.SeesAsync("208 patterns");
        await TypeAsync(tab, "Patterns of V0002", "1,2,3,4\n1,1,4,5");
        await tab.SeesAsync("Line 2: Electrode 1 would short the source");
        await TypeAsync(tab, "Patterns of V0002", "1,2,3,4\n1,2,4,5\n1,2,8,9\n2,3,4,5\n2,3,8,9");
        await tab.SeesAsync("5 patterns");

        await tab.Field("Excitation of V0001").SelectOptionAsync("Sine chirp");
        await TypeAsync(tab, "End of V0001", "0,15M");
        await tab.SeesAsync("10 to 150 kHz");
        await TypeAsync(tab, "Share of the limit of V0001", "99");
        await tab.Button("Scale to 80 % of the limit").ClickAsync();
        await tab.Button("Measure uncalibrated").ClickAsync();
        await Assertions.Expect(tab.Button("Start")).ToBeEnabledAsync();
        await tab.AssertAccessibleAsync();
        await tab.ScreenshotAsync("setup-chirp");

        await tab.Button("Start").ClickAsync();
        await tab.Button("Record").ClickAsync();
        await Eventually.Holds(() => running.Lab.Experiment.Run!.Recording is not null);
        var (run, shaded) = (running.Lab.Experiment.Run!, tab.Page.Locator(".scan-matrix td[class^=shade]"));
        var passes = run.Scans[0].Passes;
        await Assertions.Expect(shaded).ToHaveCountAsync(5);
        await Eventually.Holds(() => run.Scans[0].Passes >= passes + 4);
        await tab.ScreenshotAsync("live-scan");
        await tab.Button("End recording").ClickAsync();
        await tab.SeesAsync("The session is stored");
        await running.Lab.Experiment.FinishAsync(RunningLab.Operator);

        var id = Assert.Single(running.Lab.Sessions.List(RunningLab.Operator)).Id;
        using var session = running.Lab.Sessions.Open(RunningLab.Operator, id);
        Assert.Equal(141, Assert.Single(session.Tracks, track => track.Module == "V0001").Tones.Count);
        Assert.Equal(5, session.Tracks.Count(track => track.ScanStep is not null));
        await tab.Page.GotoAsync(new Uri(running.Dashboard.Address, $"/sessions/{id}?cursor=0").AbsoluteUri);
        await tab.SeesAsync("Scan of V0002 at the cursor");
        await Assertions.Expect(tab.Page.Locator(".scan-matrix td[class]")).ToHaveCountAsync(5);

        // The voltage is highest next to the driven pair, and lowest across the ring.
        await Assertions.Expect(tab.Page.Locator(".scan-matrix tbody td").Nth(0)).ToHaveClassAsync("shade-7");
        await Assertions.Expect(tab.Page.Locator(".scan-matrix tbody td").Nth(2)).ToHaveClassAsync("shade-0");
        await tab.AssertAccessibleAsync();
    }

    private static async Task WireAsync(Tab tab, VirtualModule module)
    {
        await tab.Field("2+2+2+2").CheckAsync();
        await tab.Field("Excitation of V0002, channel 4").WaitForAsync();
        await tab.SeesAsync("mirrored");
        await Assertions.Expect(tab.Page.Locator(".electrode-map :checked")).ToHaveCountAsync(16);
        await tab.Field("Channel 1 drive − on electrode 4").PressAsync("ArrowRight");
        await Assertions.Expect(tab.Page.Locator(".electrode-map .short")).ToHaveCountAsync(2);
        await tab.SeesAsync("Electrode 5 would join two sources");
        await Assertions.Expect(tab.Button("Start")).ToBeDisabledAsync();

        module.BrokenLead = 7;
        await tab.Button("Test the leads").ClickAsync();
        await tab.Button("Start the test").ClickAsync();
        await tab.SeesAsync("Lead 7 is broken");
        module.BrokenLead = null;
        await tab.AssertAccessibleAsync();
        await tab.ScreenshotAsync("setup-electrodes");
    }

    private static async Task TypeAsync(Tab tab, string field, string text)
    {
        await tab.Field(field).FillAsync(text);
        await tab.Field(field).BlurAsync();
    }
}
