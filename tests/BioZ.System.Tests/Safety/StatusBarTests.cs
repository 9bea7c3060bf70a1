using BioZ.Storage.Accounts;
using BioZ.SystemTests.Browser;
using BioZ.SystemTests.Live;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Safety;

public class StatusBarTests(Chromium chromium)
{
    [Fact]
    public async Task A_reviewer_stops_from_any_page_with_no_live_connection_and_with_no_scripts()
    {
        await using var running = await RunningLab.StartAsync();
        await using var tab = await running.Dashboard.OpenAsync(chromium, Roles.Reviewer, "/audit");
        tab.ExpectsConnectionErrors = true;
        foreach (var (blocked, page) in new[] { ("**/_blazor/negotiate*", "/sessions"), ("**/*.js", "/modules") })
        {
            var run = await running.RunAsync();
            await tab.Page.RouteAsync(blocked, route => route.AbortAsync());
            await tab.Page.GotoAsync(page);
            await (page == "/sessions" ? tab.SeesAsync("Current unknown: no contact") : tab.SeesAsync("Current ON"));

            await tab.Button("STOP").ClickAsync();

            await Eventually.Holds(() => !running.Rack.Modules[0].Output.IsOn);
            Assert.Equal("Stopped by reviewer.", run.EndReason);
        }
    }

    [Fact]
    public async Task Two_operators_share_control_and_alarms_and_closing_a_browser_stops_nothing()
    {
        await using var running = await RunningLab.StartAsync();
        var run = await running.RunAsync();
        await using var second = await running.Dashboard.OpenAsync(chromium, Roles.Operator, name: "operator-2");
        await using (var first = await running.Dashboard.OpenAsync(chromium, Roles.Operator, "/audit"))
        {
            await first.SeesAsync("50 % of limit");
            await first.SeesAsync("2 watching");
            await second.Button("Record").ClickAsync();
            await second.SeesAsync("operator has control");

            await second.Page.GetByText("Control: operator").ClickAsync();
            await second.Button("Ask for control").ClickAsync();
            await first.Page.GetByText("operator-2 asks for control").ClickAsync();
            await first.Button("Hand over to operator-2").ClickAsync();
            await second.SeesAsync("You have control");

            running.Rack.Modules[0].IsLeadOff = true;
            await first.SeesAsync("A lead is off at V0001");
            await second.SeesAsync("lead-off");
            await second.ScreenshotAsync("alarm");
            running.Rack.Modules[0].IsLeadOff = false;
            await first.Page.Keyboard.PressAsync("Escape");
            await first.Button("Acknowledge").ClickAsync();
            await Assertions.Expect(second.Page.Locator(".alarm")).ToHaveCountAsync(0);
        }

        await second.SeesAsync("1 watching");
        Assert.Null(run.EndReason);

        await second.Page.Keyboard.PressAsync("Alt+s");
        await second.SeesAsync("Current off");
        await second.Page.Keyboard.PressAsync("Escape");
        await second.Button("Start again").ClickAsync();
        await second.Button("Start").ClickAsync();
        await second.SeesAsync("Current ON");
    }
}
