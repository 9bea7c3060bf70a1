using BioZ.SystemTests.Browser;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(Chromium))]
[assembly: Xunit.v3.Parallelization(Mode = Xunit.Sdk.ParallelMode.None)]

namespace BioZ.SystemTests.Browser;

/// <summary>
/// The system's Chromium, started once for the whole run when a test first needs it. Take it as a constructor parameter.
/// </summary>
public sealed class Chromium : IAsyncDisposable
{
    /// <summary>Only ends a failing test; it is no claim about speed.</summary>
    private const int PatienceMs = 60_000;

    private IPlaywright? _playwright;
    private IBrowser? _browser;

    /// <summary>Opens an address in a browser profile of its own.</summary>
    internal async Task<Tab> OpenAsync(Uri address, string timeZone = "UTC")
    {
        var program = Environment.GetEnvironmentVariable("BIOZ_CHROMIUM") ?? Needs.Program("chromium");
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = program });
        var profile = await _browser.NewContextAsync(new()
        {
            BaseURL = address.GetLeftPart(UriPartial.Authority),
            ViewportSize = new() { Width = 1440, Height = 900 },
            Locale = "en-GB",
            TimezoneId = timeZone,
        });
        profile.SetDefaultTimeout(PatienceMs);
        var tab = new Tab(await profile.NewPageAsync());
        await tab.Page.GotoAsync(address.AbsoluteUri);
        return tab;
    }

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        _playwright?.Dispose();
    }
}
