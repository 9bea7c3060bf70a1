using System.Text;
using BioZ.Exchange.Spectra;
using BioZ.Formats.Spectra;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Browser;
using Microsoft.Playwright;
using static BioZ.SystemTests.Spectra.SpectrumSamples;
using static Microsoft.Playwright.Assertions;

namespace BioZ.SystemTests.Spectra;

[LowPriority]
public sealed class AnalysisPageTests(Chromium chromium)
{
    private static readonly string Unlabelled =
        Table("a;b;c", (hertz, ohms) => $"{hertz / 1000};{ohms.Real:F4};{-ohms.Imaginary:F4}", 500);

    private static readonly string Polar = Table(
        "Frequency (Hz),|Z| (Ohm),Phase (deg)",
        (hertz, ohms) => $"{hertz},{ohms.Magnitude},{double.RadiansToDegrees(ohms.Phase)}", 410, 420);

    [Fact]
    public async Task A_file_is_corrected_imported_overlaid_fitted_exported_and_shared()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var store = dashboard.Get<SessionStore>();
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Operator, "/analysis");
        await tab.SeesAsync("No spectrum is open");
        await tab.ScreenshotAsync("analysis-empty");

        await tab.Field("Spectrum files").SetInputFilesAsync([FileOf("<b>leg.csv", Polar), FileOf("arm.csv", Unlabelled)]);
        await tab.SeesAsync("the headings above (a, b, c)");
        await tab.ScreenshotAsync("analysis-unread");
        await tab.Field("Frequency column").SelectOptionAsync("1");
        await tab.SeesAsync("Every imaginary part is positive");
        await tab.Field("Frequency unit").SelectOptionAsync("kHz");
        await tab.Field("Sign").SelectOptionAsync("negated");
        await Expect(tab.Field("First rows"))
            .ToContainTextAsync(FormattableString.Invariant($"{Cole(1000).Imaginary:F4} Ω"));
        await Expect(Row(tab, "arm.csv")).ToContainTextAsync("31 points, 1 kHz to 1 MHz");
        await tab.Field("Spectrum number").FillAsync("2,0");
        await tab.Field("Spectrum number").BlurAsync();
        await Expect(tab.Field("Nyquist plot").Locator(".legendtext")).ToHaveTextAsync(["<b>leg.csv #2", "arm.csv"]);
        await tab.AssertAccessibleAsync();
        await tab.ScreenshotAsync("analysis-reading");
        await tab.Button("Import all 2").ClickAsync();
        await Expect(tab.Link("Session")).ToHaveCountAsync(2);

        await tab.Field("Model").SelectOptionAsync("");
        await FitAsync(tab, "R0-p(R1");
        await tab.SeesAsync("character 8");
        await FitAsync(tab, string.Join('-', Enumerable.Range(1, 8).Select(arc => $"p(R{arc}-Wo{arc},C{arc})")));
        await tab.Button("Cancel").ClickAsync();
        await tab.SeesAsync("Cancelled.");
        await tab.Field("Model").SelectOptionAsync("cole");
        await tab.Field("To (Hz)").FillAsync("600k");
        await tab.Button("Fit").ClickAsync();
        await Expect(Value(tab, "R0")).ToHaveTextAsync(["420 Ω", "500 Ω"]);
        await Expect(Value(tab, "Kramers-Kronig")).ToHaveTextAsync(["consistent", "consistent"]);
        await Expect(tab.Field("Residuals against frequency").Locator(".point")).ToHaveCountAsync(4 * 28);
        await tab.AssertAccessibleAsync();
        await tab.Field("Residuals against frequency").ScrollIntoViewIfNeededAsync();
        await tab.ScreenshotAsync("analysis-fit");

        var exported = SpectrumFile.Read(await SaveAsync(tab, Row(tab, "arm.csv").GetByText("ZView")));
        Assert.InRange((exported.Spectra[0].ImpedanceAt(1e5) - Cole(1e5)).Magnitude, 0, 1e-4);
        var sheet = await File.ReadAllLinesAsync(
            await SaveAsync(tab, tab.Button("Export values")), TestContext.Current.CancellationToken);
        var alpha = sheet.Select(line => line.Split(',')).Last(cells => cells[10] == "\"alpha\"")[11];
        Assert.Equal(0.8, double.Parse(alpha, System.Globalization.CultureInfo.InvariantCulture), 1e-5);

        // A reviewer opens the link, adds a measured range and a file, and can store nothing.
        var measured = Record(store, 2000, row => (hertz => Cole(hertz, row < 1000 ? 450 : 470), FrameQuality.Virtual));
        var link = await tab.Page.EvaluateAsync<string>("location.pathname + location.search");
        await using var other = await dashboard.OpenAsync(chromium, Roles.Reviewer, link);
        await Expect(Value(other, "R0")).ToHaveTextAsync(["420 Ω", "500 Ω"]);
        await other.Field("Session").SelectOptionAsync(measured);
        await other.Button("Add").ClickAsync();
        await other.Field("From (s)").FillAsync("1");
        await other.Field("From (s)").BlurAsync();
        await other.SeesAsync("mean of 1,000 frames");
        await other.Button("Fit").ClickAsync();
        await Expect(Value(other, "R0")).ToHaveTextAsync(["420 Ω", "500 Ω", "470 Ω"]);
        await other.ScreenshotAsync("analysis-shared");
        await CancelLongFileAsync(other);
        await DropAsync(other, Polar);
        await other.SeesAsync("An operator can import it");
        await Expect(other.Button("Import as a session")).ToHaveCountAsync(0);
        Assert.Equal(3, store.List(Rita).Count);

        await other.Link("Session").First.ClickAsync();
        await other.SeesAsync("The file's times are not known");
        await other.SeesAsync("Every spectrum is fitted.");
        await other.ScreenshotAsync("review-imported");

        // One spectrum has no course in time, but it has its points, its arc and its values.
        var single = dashboard.Get<SpectrumLibrary>().Import(
            Olga, "one.csv", Read(Table("f,re,im", (hertz, ohms) => $"{hertz},{ohms.Real},{ohms.Imaginary}", 430)), new());
        await other.Page.GotoAsync($"{dashboard.Address}sessions/{single.SessionId}");
        await Expect(other.Page.Locator("[data-reading='R0'] dd")).ToHaveTextAsync("430 Ω");
        await Expect(other.Page.Locator(".review .js-line").First).ToBeAttachedAsync();
        await Expect(other.Field("Values against time")).ToHaveCountAsync(0);
        await other.ScreenshotAsync("review-one-spectrum");

        await other.Page.GotoAsync($"{dashboard.Address}sessions/{measured}");
        await other.SeesAsync("Every frame is fitted.");
        await Expect(other.Field("Cole parameters against time").Locator(".js-line")).ToHaveCountAsync(4);
        await other.Field("Cole parameters against time").ScrollIntoViewIfNeededAsync();
        await other.ScreenshotAsync("review-cole");
        await other.Link("Fit this range").ClickAsync();
        await Expect(Value(other, "R0")).ToHaveTextAsync(["460 Ω"]);
    }

    private static FilePayload FileOf(string name, string text) =>
        new() { Name = name, MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes(text) };

    private static ILocator Row(Tab tab, string name) => tab.Page.GetByRole(AriaRole.Row, new() { Name = name, Exact = true });

    private static ILocator Value(Tab tab, string name) =>
        tab.Field("Fitted values").Locator($"tr:has(th:text-is('{name}')) td.number");

    private static async Task FitAsync(Tab tab, string circuit)
    {
        await tab.Field("Circuit").FillAsync(circuit);
        await tab.Button("Fit").ClickAsync();
    }

    private static async Task<string> SaveAsync(Tab tab, ILocator button) =>
        await (await tab.Page.RunAndWaitForDownloadAsync(() => button.ClickAsync())).PathAsync();

    private static async Task CancelLongFileAsync(Tab tab)
    {
        using var scratch = new ScratchFolder();
        await using (var file = File.Create(scratch["long.csv"]))
        {
            file.SetLength(SpectrumFile.MaxBytes);
        }

        await tab.Field("Spectrum files").SetInputFilesAsync(scratch["long.csv"]);
        await tab.SeesAsync("Uploading long.csv");
        await tab.Button("Cancel opening").ClickAsync();
        await tab.SeesAsync("Cancelled.");
        await Expect(tab.Page.GetByText("long.csv")).ToHaveCountAsync(0);
        await tab.ScreenshotAsync("analysis-cancelled");
    }

    /// <summary>As the desktop does it: a script's own drop event would not reach the file input.</summary>
    private static async Task DropAsync(Tab tab, string text)
    {
        using var scratch = new ScratchFolder();
        await File.WriteAllTextAsync(scratch["dropped.csv"], text);
        await tab.Field("Spectrum files").ScrollIntoViewIfNeededAsync();

        // Blazor listens to a new input only a moment after drawing it.
        await Eventually.Holds(
            () => tab.Field("Spectrum files").EvaluateAsync<bool>("input => '_blazorInputFileNextFileId' in input"));
        var zone = (await tab.Page.Locator(".drop-zone").BoundingBoxAsync())!;
        string[] files = [scratch["dropped.csv"]];
        var devTools = await tab.Page.Context.NewCDPSessionAsync(tab.Page);
        foreach (var type in new[] { "dragEnter", "dragOver", "drop" })
        {
            await devTools.SendAsync("Input.dispatchDragEvent", new()
            {
                ["type"] = type,
                ["x"] = zone.X + (zone.Width / 2),
                ["y"] = zone.Y + (zone.Height / 2),
                ["data"] = new { items = Array.Empty<object>(), files, dragOperationsMask = 1 },
            });
        }

        await tab.SeesAsync("How dropped.csv is read");
    }
}
