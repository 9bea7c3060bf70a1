using System.Reflection;
using System.Text.RegularExpressions;
using BioZ.Storage.Accounts;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using MudBlazor;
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
        tab.ExpectsConnectionErrors = true;
        await tab.Button("Sign out").ClickAsync();
        await Expect(tab.Heading("Sign in")).ToBeVisibleAsync();
        await tab.Page.GotoAsync("/account");

        await Expect(tab.Heading("Sign in")).ToBeVisibleAsync();
        await Expect(tab.Page.Locator("html")).ToHaveAttributeAsync("data-theme", "dark");
        await tab.AssertAccessibleAsync();
    }

    [Fact]
    public async Task A_page_is_stale_while_the_server_is_away_and_comes_back_by_itself()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Reviewer, "/audit");
        tab.ExpectsConnectionErrors = true;
        await tab.SeesAsync("Signed in.");

        await dashboard.StopAsync();
        await Expect(tab.Page.Locator("body")).ToContainClassAsync("stale");
        await tab.SeesAsync("No live connection");
        await AssertTopBarIsReachableAsync(tab);
        await tab.ScreenshotAsync("stale");

        await dashboard.StartAgainAsync();
        await Expect(tab.Page.Locator("body")).Not.ToContainClassAsync("stale");
        await tab.Button("Verify").ClickAsync();
        await tab.SeesAsync("is intact");
    }

    [Fact]
    public async Task Neither_a_dialog_nor_a_failing_page_takes_the_top_bar_or_the_connection()
    {
        await using var dashboard = await TestDashboard.StartAsync(options => options with
        {
            ConfigureServices = services => services.AddScoped(_ => DispatchProxy.Create<ISnackbar, FailingMessages>()),
        });
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Admin, "/users");

        await tab.Button("Disable").ClickAsync();
        await tab.SeesAsync("Disable admin?");
        await AssertTopBarIsReachableAsync(tab);
        await tab.ScreenshotAsync("dialog");

        // Disabling the last admin is refused, and showing the refusal throws.
        await tab.Page.Locator(".mud-dialog").GetByText("Disable", new() { Exact = true }).ClickAsync();
        await Expect(tab.Heading("This page failed")).ToBeVisibleAsync();
        await AssertTopBarIsReachableAsync(tab);
        await tab.Link("Audit").ClickAsync();
        await tab.SeesAsync("Signed in.");
        await Expect(tab.Page.Locator("body")).Not.ToContainClassAsync("stale");
    }

    [Fact]
    public async Task The_content_policy_lets_plotly_draw_and_stops_an_inline_script()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var tab = await chromium.OpenAsync(new Uri(dashboard.Address, "/account/sign-in"));
        var plotly = dashboard.Get<IWebHostEnvironment>().WebRootFileProvider.GetDirectoryContents("_content/Plotly.Blazor")
            .Single(file => Regex.IsMatch(file.Name, @"^plotly-[\d.]+\.min\.js$"));
        await tab.Page.AddScriptTagAsync(new() { Url = $"/_content/Plotly.Blazor/{plotly.Name}" });

        var blocked = await tab.Page.EvaluateAsync<string>("""
            async () => {
              const firstBlocked = new Promise((resolve) => {
                addEventListener("securitypolicyviolation", (violation) => resolve(violation.effectiveDirective));
                window.report = resolve;
              });
              const plot = await Plotly.newPlot(document.body.appendChild(document.createElement("div")), [{ y: [1, 3, 2] }]);
              await Plotly.toImage(plot);
              document.head.append(Object.assign(document.createElement("script"), { text: "report('it ran')" }));
              return firstBlocked;
            }
            """);

        await tab.Page.Context.CloseAsync();
        Assert.Equal("script-src-elem", blocked);
    }

    private static async Task AssertTopBarIsReachableAsync(Tab tab) => Assert.True(await tab.Page.EvaluateAsync<bool>(
        "[20, innerWidth / 2, innerWidth - 20].every((x) => document.elementFromPoint(x, 24).closest('.top-bar'))"));

    public class FailingMessages : DispatchProxy
    {
        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => targetMethod?.Name switch
        {
            nameof(ISnackbar.Add) => throw new InvalidOperationException("A defect planted by the test."),
            "get_Configuration" => new SnackbarConfiguration(),
            "get_ShownSnackbars" => Array.Empty<Snackbar>(),
            _ => null,
        };
    }
}
