using System.Collections.Concurrent;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Browser;

/// <summary>One person's browser. Disposing it fails the test if a script threw or the console showed an error.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _errors = [];

    public Tab(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => _errors.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                _errors.Enqueue($"{message.Text} at {message.Location}");
            }
        };
    }

    public IPage Page { get; }

    /// <summary>For tests that cut the connection. A breach of the content security policy still fails.</summary>
    public bool ExpectsConnectionErrors { get; set; }

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    public ILocator Heading(string name) => Page.GetByRole(AriaRole.Heading, new() { Name = name, Exact = true });

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    public Task SeesAsync(string text) => Assertions.Expect(Page.GetByText(text).First).ToBeVisibleAsync();

    public async Task SignInAsync(string name, string password)
    {
        await Field("Name").FillAsync(name);
        await Field("Password").FillAsync(password);
        await Page.RunAndWaitForResponseAsync(
            () => Button("Sign in").ClickAsync(), response => response.Request.Method == "POST");
    }

    public async Task AssertAccessibleAsync()
    {
        var serious = (await Page.RunAxe()).Violations.Where(violation => violation.Impact is "serious" or "critical");
        Assert.Empty(serious.Select(violation => $"{violation.Id}: {violation.Nodes[0].Html}"));
    }

    /// <summary>If BIOZ_SCREENSHOTS names a folder, saves the whole page there: light and dark, desktop and tablet.</summary>
    public async Task ScreenshotAsync(string name)
    {
        if (Environment.GetEnvironmentVariable("BIOZ_SCREENSHOTS") is not { } folder)
        {
            return;
        }

        var size = Page.ViewportSize!;
        foreach (var (device, width) in new[] { ("tablet", 820), ("desktop", 1440) })
        {
            // The page scrolls inside its frame, so the window must grow to show all of it.
            await Page.SetViewportSizeAsync(width, 500);
            await Page.SetViewportSizeAsync(width, await Page.EvaluateAsync<int>(
                "() => innerHeight + (page => page.scrollHeight - page.clientHeight)(document.querySelector('main'))"));
            foreach (var scheme in new[] { ColorScheme.Dark, ColorScheme.Light })
            {
                await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
                await Page.WaitForTimeoutAsync(400);
                await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}-{device}-{scheme}.png") });
            }
        }

        await Page.SetViewportSizeAsync(size.Width, size.Height);
    }

    public async ValueTask DisposeAsync()
    {
        var errors = _errors.Where(error =>
            !ExpectsConnectionErrors || error.Contains("Content Security", StringComparison.Ordinal)).ToList();
        await Page.Context.CloseAsync();
        Assert.True(errors.Count == 0, $"The browser reported: {string.Join('\n', errors)}");
    }
}
