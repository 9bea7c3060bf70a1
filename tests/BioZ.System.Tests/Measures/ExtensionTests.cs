using System.Globalization;
using BioZ.Acquisition.Measures;
using BioZ.Acquisition.Runs;
using BioZ.Analysis.Measures;
using BioZ.Instruments;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Browser;
using BioZ.SystemTests.Live;
using BioZ.SystemTests.Vitals;
using Microsoft.Extensions.DependencyInjection;
using static Microsoft.Playwright.Assertions;

namespace BioZ.SystemTests.Measures;

public sealed class ExtensionTests(Chromium chromium)
{
    private const string Peak = "Peak over reference";

    /// <summary>The thermometer swings up to 33.5 °C, and the operator's reference is 30 °C.</summary>
    [Fact]
    public async Task A_source_and_a_measure_from_outside_appear_live_in_review_in_exports_and_in_the_report()
    {
        var (measure, cancel) = (new PeakTemperature(), TestContext.Current.CancellationToken);
        await using var dashboard = await TestDashboard.StartAsync(options => options with
        {
            ConfigureServices = services => services.AddSingleton<InstrumentDriver, Thermometer>().AddSingleton<Measure>(measure),
        });
        var experiment = dashboard.Get<Experiment>();
        var run = await experiment.StartAsync(
            RunningLab.Operator, new RunRequest([], []) { Sources = [new("thermometer:1", new Thermometer.Settings(33))] });
        var id = (await experiment.StartRecordingAsync(RunningLab.Operator, new SessionNotes("S-1"))).Header.Id;
        await Eventually.Holds(() => run.Tracks.Count > 0);
        dashboard.Get<LiveMeasures>()
            .Configure(RunningLab.Operator, measure, new PeakTemperature.Settings(30), startedFrom: null);

        await using var first = await dashboard.OpenAsync(chromium, Roles.Operator);
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Reviewer);
        foreach (var viewer in new[] { first, tab })
        {
            await VitalsPageTests.SeesAsync(viewer, Peak, 3.5, 0.001);
        }

        Assert.Equal(1, measure.LiveStarts);
        await Expect(tab.Page.Locator(".site-card")).ToHaveTextAsync("Skin probe temperature", new() { UseInnerText = true });
        await Expect(tab.Field("Values against time")).ToContainTextAsync("°C");
        await Expect(tab.Field("Values against time").Locator(".js-line")).Not.ToHaveCountAsync(0);
        await Expect(tab.Field("Latest temperatures").Locator(".js-line")).ToHaveCountAsync(1);
        await Expect(tab.Heading("Scope")).ToHaveCountAsync(0);
        await first.ScreenshotAsync("extension-live");
        await experiment.FinishAsync(RunningLab.Operator);

        await tab.Page.GotoAsync(new Uri(dashboard.Address, $"/sessions/{id}").AbsoluteUri);
        await VitalsPageTests.SeesAsync(tab, Peak, 3.5, 0.001);
        await tab.SeesAsync("The highest sample, less the reference.");
        await tab.SeesAsync("Skin probe · temperature");
        await tab.AssertAccessibleAsync();
        await tab.ScreenshotAsync("extension-review");

        using var client = dashboard.Client(Roles.Reviewer);
        Uri Export(string format) => new($"/api/v1/sessions/{id}/export?format={format}", UriKind.Relative);
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        var row = Assert.Single((await client.GetStringAsync(Export("measures.csv"), cancel)).Trim().Split('\n')[1..]).Split(',');
        Assert.Equal(["\"peak-temperature\"", "\"Skin probe temperature\"", $"\"{Peak}\""], row[2..5]);
        Assert.Equal((3.5, "\"K\""), (Math.Round(Number(row[5]), 2), row[7]));
        var samples = (await client.GetStringAsync(Export("signals.csv"), cancel)).Trim().Split('\n')[1..]
            .Select(line => line.Split(',')).ToList();
        Assert.Equal(1 / Thermometer.RateHz, (Number(samples[^1][0]) - Number(samples[0][0])) / (samples.Count - 1), 1e-6);
        Assert.Equal(32.5, samples.Min(cells => Number(cells[5])), 0.002);

        using var scratch = new ScratchFolder();
        Exports.PdfFonts.Require();
        await File.WriteAllBytesAsync(scratch["report.pdf"], await client.GetByteArrayAsync(Export("pdf"), cancel), cancel);
        string[] reports =
        [
            await client.GetStringAsync(Export("html"), cancel),
            await OtherProgram.RunAsync("pdftotext", "-layout", scratch["report.pdf"], "-"),
        ];
        Assert.All(reports, report =>
            Assert.Matches($@"(?s)Sampled at 37\.5 Hz.*Warmth.*{Peak}.*3\.[45]\d\d K.*Latest temperatures", report));
    }
}
