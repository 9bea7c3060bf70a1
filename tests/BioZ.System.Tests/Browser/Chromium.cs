using BioZ.SystemTests.Browser;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(Chromium))]

// Much of a test's time is waiting for modules. With more at once, a starved host would trip their watchdogs.
[assembly: Xunit.v3.Parallelization(MaxThreads = 2)]

namespace BioZ.SystemTests.Browser;

/// <summary>
/// The system's Chromium, started once for the whole run when a test first needs it. Take it as a constructor parameter.
/// </summary>
public sealed class Chromium : IAsyncDisposable
{
    /// <summary>Only ends a failing test; it is no claim about speed.</summary>
    private const int PatienceMs = 60_000;

    // The same engine as the full browser, at little over half its processor time.
    private static readonly string? Program =
        Environment.GetEnvironmentVariable("BIOZ_CHROMIUM") ?? Needs.FindProgram("chromium-headless-shell");

    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> _started = new(StartAsync);

    /// <summary>Opens an address in a browser profile of its own.</summary>
    internal async Task<Tab> OpenAsync(Uri address, string timeZone = "UTC")
    {
        // Asked for each test, so that each is skipped by name or kept out of the quick tier.
        Needs.That(File.Exists(Program), "the program 'chromium-headless-shell' (or set BIOZ_CHROMIUM)");
        var profile = await (await _started.Value).Browser.NewContextAsync(new()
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
        if (_started is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            var (driver, browser) = await _started.Value;
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }

    private static async Task<(IPlaywright, IBrowser)> StartAsync()
    {
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        var driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = Program }));
    }
}
