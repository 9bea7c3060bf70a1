using BioZ.Storage.Accounts;
using BioZ.SystemTests.Browser;
using BioZ.Web.Accounts;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace BioZ.SystemTests.Accounts;

[LowPriority]
public sealed class AccountPageTests(Chromium chromium)
{
    private const string Password = "a few good words";

    [Fact]
    public async Task The_first_admin_uses_the_link_once_then_adds_a_user_and_a_token()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var link = dashboard.Get<FirstAdminLink>().Create(dashboard.Address)!;
        await using var tab = await chromium.OpenAsync(new Uri(link + "0"));
        await tab.SeesAsync("This link has been used");

        await tab.Page.GotoAsync(link.AbsoluteUri);
        await tab.ScreenshotAsync("first-admin");
        await tab.Field("Name").FillAsync("Ann");
        await tab.Page.GetByLabel("12 characters").FillAsync(Password);
        await tab.Field("Password again").FillAsync(Password);
        await tab.Button("Create admin").ClickAsync();

        await tab.SeesAsync("No tokens");
        await tab.Field("New user").FillAsync("Bob");
        await tab.Button("Add user").ClickAsync();
        var secrets = tab.Page.Locator(".secret");
        Assert.NotNull(dashboard.Get<SignIns>().WithPassword("bob", await secrets.InnerTextAsync(), "test"));
        await tab.Field("New token").FillAsync("<b>nightly</b> export");
        await tab.Field("New token").PressAsync("Enter");
        using var script = dashboard.Client(await secrets.Nth(1).InnerTextAsync());
        Assert.Contains("reviewer", await script.GetStringAsync("/api/v1/me"));
        await tab.SeesAsync("<b>nightly</b> export");
        await tab.ScreenshotAsync("users");
        await tab.AssertAccessibleAsync();

        await tab.Page.GotoAsync(link.AbsoluteUri);
        await tab.SeesAsync("This link has been used");
    }

    [Fact]
    public async Task A_locked_out_admin_is_recovered_from_the_command_line_and_picks_a_new_password()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        dashboard.Get<UserAccounts>().CreateFirstAdmin("ann", Password);
        await using var tab = await chromium.OpenAsync(new Uri(dashboard.Address, "/account"));
        foreach (var password in Enumerable.Repeat("wrong", 5).Append(Password))
        {
            await tab.SignInAsync("ann", password);
            await tab.SeesAsync("or the account is locked");
        }

        await tab.ScreenshotAsync("sign-in");
        var reset = (await BiozProcess.RunAsync("user", "reset", "ann", "--data", dashboard.DataRoot)).Output;
        await tab.SignInAsync("ann", reset);

        await tab.Field("Current password").FillAsync(reset);
        await tab.Page.GetByLabel("12 characters").FillAsync("some other words");
        await tab.Field("New password again").FillAsync("some other words");
        await tab.Button("Change password").ClickAsync();
        await tab.SeesAsync("Your password is changed.");
        Assert.NotNull(dashboard.Get<SignIns>().WithPassword("ann", "some other words", "test"));
    }

    [Fact]
    public async Task An_open_page_follows_a_change_of_roles_and_ends_when_its_user_is_disabled()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        await using var admin = await dashboard.OpenAsync(chromium, Roles.Admin, "/account");
        await using var bob = await dashboard.OpenAsync(chromium, Roles.Operator, "/users", "bob");
        bob.ExpectsConnectionErrors = true;
        await bob.SeesAsync("For admins only");
        await admin.Link("Users").ClickAsync();
        var row = admin.Page.GetByRole(AriaRole.Row).Filter(new() { HasText = "bob" });

        // A refused change must not stay on the screen.
        await row.GetByLabel("Operator").ClickAsync();
        await admin.SeesAsync("Choose at least one role");
        await Expect(row.GetByLabel("Operator")).ToBeCheckedAsync();

        await row.GetByLabel("Admin").ClickAsync();
        await Expect(bob.Heading("People")).ToBeVisibleAsync();
        await Expect(bob.Link("Users")).ToBeVisibleAsync();

        await row.GetByText("Disable").ClickAsync();
        await admin.Page.GetByRole(AriaRole.Dialog).GetByText("Disable", new() { Exact = true }).ClickAsync();
        await Expect(bob.Heading("Sign in")).ToBeVisibleAsync();
    }
}
