using Microsoft.Playwright;

namespace BioZ.Benchmarks.Load;

/// <summary>The viewers of one server's Live page: a few in Chromium, and the rest <see cref="CircuitViewer"/>s.</summary>
internal sealed class Audience : IAsyncDisposable
{
    public const string TimePlot = """document.querySelector("[aria-label='Values against time'] .js-plotly-plot")""";

    private IPlaywright _playwright = null!;
    private IBrowser _browser = null!;
    private Uri _address = null!;
    private string _cookie = "";
    private string? _signedIn;

    public List<IPage> Pages { get; } = [];
    public List<CircuitViewer> Circuits { get; } = [];

    public static Task<IBrowser> LaunchAsync(IPlaywright playwright) => playwright.Chromium.LaunchAsync(
        new() { ExecutablePath = Environment.GetEnvironmentVariable("BIOZ_CHROMIUM") ?? "/usr/bin/chromium-headless-shell" });

    public static async Task<Audience> SignInAsync(LoadedLab lab)
    {
        var user = await HostProcess.RunAsync(lab.Data, ["user", "add", "viewer", "--role", "operator"]);
        var audience = new Audience { _playwright = await Playwright.CreateAsync(), _address = lab.Host.Address };
        audience._browser = await LaunchAsync(audience._playwright);
        var page = await audience.OpenWindowAsync();
        await page.GetByLabel("Name").FillAsync("viewer");
        await page.GetByLabel("Password").FillAsync(user.GetProperty("password").GetString()!);
        await page.GetByRole(AriaRole.Button, new() { Name = "Sign in" }).ClickAsync();
        await page.GetByRole(AriaRole.Heading, new() { Name = "Live" }).WaitForAsync();
        audience._cookie = string.Join("; ", (await page.Context.CookiesAsync()).Select(each => $"{each.Name}={each.Value}"));
        audience._signedIn = await page.Context.StorageStateAsync();
        await page.CloseAsync();
        return audience;
    }

    public static Task WaitForPlotAsync(IPage page) => page.WaitForFunctionAsync($"() => {TimePlot}?.data?.[0]?.y.length > 0");

    /// <summary>Adds viewers until there are so many.</summary>
    public async Task GrowAsync(int browsers, int circuits)
    {
        while (Pages.Count < browsers)
        {
            Pages.Add(await OpenWindowAsync());
            await WaitForPlotAsync(Pages[^1]);
        }

        while (Circuits.Count < circuits)
        {
            Circuits.Add(await CircuitViewer.OpenAsync(_address, _cookie));
        }
    }

    public async ValueTask DisposeAsync()
    {
        Circuits.ForEach(viewer => viewer.Dispose());
        await _browser.DisposeAsync();
        _playwright.Dispose();
    }

    private async Task<IPage> OpenWindowAsync()
    {
        var page = await _browser.NewPageAsync(
            new() { ViewportSize = new() { Width = 1440, Height = 900 }, StorageState = _signedIn });
        page.SetDefaultTimeout(120_000);
        await page.GotoAsync(_address.AbsoluteUri);
        return page;
    }
}
