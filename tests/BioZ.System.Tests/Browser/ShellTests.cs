using BioZ.Storage.Accounts;
using static Microsoft.Playwright.Assertions;

namespace BioZ.SystemTests.Browser;

public sealed class ShellTests(Chromium chromium)
{
    [Fact]
    public async Task Theme_is_remembered_and_signing_out_closes_the_pages()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Operator, "/account");
        await Expect(tab.Heading("Account")).ToBeVisibleAsync();
        await tab.ScreenshotAsync("account");
        await tab.AssertAccessibleAsync();

        await tab.Button("Theme").ClickAsync();
        await tab.Button("Account: operator").ClickAsync();
        await tab.Button("Sign out").ClickAsync();
        await Expect(tab.Heading("Sign in")).ToBeVisibleAsync();
        await tab.Page.GotoAsync("/account");

        await Expect(tab.Heading("Sign in")).ToBeVisibleAsync();
        await Expect(tab.Page.Locator("html")).ToHaveAttributeAsync("data-theme", "dark");
        await tab.AssertAccessibleAsync();
    }
}
