using System.Globalization;
using System.Numerics;
using System.Text.Json;
using BioZ.Emulator.Loads;
using BioZ.Impedance.Excitation;
using BioZ.SystemTests.Browser;
using BioZ.Web.Demo;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Live;

public class NewcomerTests(Chromium chromium)
{
    // Breath and pulse together move the virtual tissue's magnitude by up to 0.9 %; its phase stays.
    private const double ModulationTolerance = 0.011;

    [Fact]
    public async Task The_demo_shows_the_known_load_in_two_browsers_and_records_it()
    {
        using var scratch = new ScratchFolder();
        using var demo = BiozProcess.Start("demo", "--urls", "http://127.0.0.1:0", "--data", scratch["data"]);
        var link = new Uri(await demo.NextLineContainingAsync("/account/link"));
        await using var first = await chromium.OpenAsync(link);
        await first.SeesAsync("Current ON");
        await first.SeesAsync("PTP locked");
        await AssertSpectraAsync(first);
        await AssertHeartAndBreathAsync(first);
        await AssertAxesSettleAsync(first);
        await first.AssertAccessibleAsync();
        await first.SeesAsync("Not recording");

        await first.Field("Subject code").FillAsync("S-001");
        await first.Button("Record").ClickAsync();
        await first.SeesAsync("Recording 0:00:");
        await first.Field("Text of the next mark").FillAsync("<b>deep breath</b>");
        await first.Heading("Live").ClickAsync();
        await first.Page.Keyboard.PressAsync("m");
        await first.ScreenshotAsync("live");
        await first.Link("Sessions").ClickAsync();

        await using var second = await chromium.OpenAsync(link);
        await second.SeesAsync("Recording 0:0");
        await Assertions.Expect(second.Page.GetByRole(AriaRole.Cell, new() { Name = "<b>deep breath</b>" })).ToBeVisibleAsync();
        await AssertSpectraAsync(second);
        await second.Page.GetByText("Phase is withheld").ScrollIntoViewIfNeededAsync();
        await second.ScreenshotAsync("live-tables");
        await second.Button("End recording").ClickAsync();
        await second.SeesAsync("The session is stored");
        await first.SeesAsync("Not recording");
        await second.Button("STOP").ClickAsync();
        await first.SeesAsync("Current off");
        await second.SeesAsync("This run has ended");

        await first.Button("Account: demo").ClickAsync();
        await first.Link("Look as reviewer").ClickAsync();
        await first.Button("Account: demo-reviewer").WaitForAsync();
        await first.Link("Sessions").ClickAsync();
        await first.SeesAsync("The demo's first half minute");
        await first.SeesAsync("S-001");
        var download = await first.Page.RunAndWaitForDownloadAsync(() => first.Link("CSV").First.ClickAsync());
        AssertCsv([.. File.ReadLines(await download.PathAsync()).Take(5000).Select(line => line.Split(','))]);
        await first.Page.Locator("tbody a").First.ClickAsync();
        await first.Link("its run").ClickAsync();
        await first.SeesAsync("% of the limit. V0001");
    }

    [Theory]
    [InlineData(5)]
    [InlineData(12)]
    [InlineData(64)]
    public void A_demo_of_many_modules_on_the_same_tones_stays_under_the_limit(int count) => Assert.Equal(
        0.6, PatientCurrentLimit.ShareOf(Enumerable.Range(0, count).SelectMany(_ => DemoExperiment.TonesFor(count))), 0.01);

    private static Complex Load(int site, double hertz) =>
        (site == 0 ? VirtualLoad.Chest : VirtualLoad.Tissue(site)).Spectrum(hertz);

    private static void AssertIsLoad(Complex expected, Complex shown)
    {
        Assert.Equal(1, (shown / expected).Magnitude, ModulationTolerance);
        Assert.Equal(0, double.RadiansToDegrees((shown / expected).Phase), 0.1);
    }

    /// <summary>The x and y of each trace that has a name, read from the chart itself.</summary>
    private static async Task<double[][][]> TracesAsync(Tab tab, string plot, int count)
    {
        const string Named = "chart => (chart?.data ?? []).filter(trace => trace.name && trace.x.length > 1)";
        var selector = $"[aria-label='{plot}'] .js-plotly-plot";
        await tab.Page.WaitForFunctionAsync(
            $"selector => ({Named})(document.querySelector(selector)).length === {count}", selector);
        return JsonSerializer.Deserialize<double[][][]>(await tab.Page.Locator(selector)
            .EvaluateAsync<string>($"chart => JSON.stringify(({Named})(chart).map(trace => [trace.x, trace.y]))"))!;
    }

    private static async Task AssertSpectraAsync(Tab tab)
    {
        var nyquist = await TracesAsync(tab, "Nyquist plot", 3);
        var bode = await TracesAsync(tab, "Bode plot", 6);
        var phasors = await TracesAsync(tab, "Phasor plot", 8);
        for (var site = 0; site < 3; site++)
        {
            Assert.Equal(8, bode[site][0].Length);
            foreach (var (tone, hertz) in bode[site][0].Index())
            {
                AssertIsLoad(Load(site, hertz), new Complex(nyquist[site][0][tone], -nyquist[site][1][tone]));
                var radians = double.DegreesToRadians(bode[3 + site][1][tone]);
                AssertIsLoad(Load(site, hertz), Complex.FromPolarCoordinates(bode[site][1][tone], radians));
            }
        }

        Assert.All(bode[0][0].Zip(phasors), each =>
            AssertIsLoad(Load(0, each.First), new Complex(each.Second[0][1], each.Second[1][1])));
    }

    private static async Task AssertHeartAndBreathAsync(Tab tab)
    {
        await tab.Page.WaitForFunctionAsync(
            "() => document.querySelector(`[aria-label='Values against time'] .js-plotly-plot`)"
            + "?.data?.[0]?.y.filter(Number.isFinite).length > 490");
        var line = (await TracesAsync(tab, "Values against time", 4))[0];
        var points = line[0].Zip(line[1], (timeS, ohms) => (TimeS: timeS, Change: (ohms / Load(0, 97e3).Magnitude) - 1))
            .Where(point => point.TimeS > -8.5).ToList();
        double Amplitude(double hertz) => 2 * points.Aggregate(Complex.Zero, (sum, point) =>
            sum + Complex.FromPolarCoordinates(point.Change, 2 * Math.PI * hertz * point.TimeS)).Magnitude / points.Count;

        await AssertIsPaintedAsync(tab, "Values against time");
        await AssertIsPaintedAsync(tab, "Phasor plot");
        Assert.All(points, point => Assert.Equal(0, point.Change, ModulationTolerance));
        Assert.InRange(Amplitude(Modulations.BreathRateHz), 0.004, 0.008);
        Assert.InRange(Amplitude(Modulations.HeartRateHz), 0.0007, 0.003);
    }

    /// <summary>Values that swing to and fro widen an axis once, since each change of it redraws the whole plot.</summary>
    private static async Task AssertAxesSettleAsync(Tab tab) => Assert.Equal(
        ["90,210", "90,240", "90,240", "90,240", "990,1110"],
        await tab.Page.EvaluateAsync<string[]>("""
            async () => {
              const { steadyRange } = await import("/js/plots.js");
              let range;
              return [100, 130, 100, 130, 1000].map(low => `${range = steadyRange([low, low + 100], range, 0.1)}`);
            }
            """));

    /// <summary>The first trace's painted end, read against the axis's own labels, is the chart's last value.</summary>
    private static async Task AssertIsPaintedAsync(Tab tab, string plot)
    {
        var ohms = await tab.Page.Locator($"[aria-label='{plot}'] .js-plotly-plot").EvaluateAsync<double[]>("""
            chart => {
              const trace = chart.querySelector(".subplot.xy .trace"), path = trace.querySelector(".js-line");
              const ends = [path.getPointAtLength(path.getTotalLength()).matrixTransform(path.getScreenCTM()).y,
                ...[...trace.querySelectorAll(".point")].slice(-1).map(marker => marker.getScreenCTM().f)];
              const [[lowY, low], [highY, high]] = [...chart.querySelectorAll(".ytick text")]
                .map(tick => [tick.getScreenCTM().f, Number(tick.textContent.replace("−", "-"))]);
              return [chart.data[0].y.at(-1), high - low, ...ends.map(y => low + (high - low) * (y - lowY) / (highY - lowY))];
            }
            """);
        Assert.All(ohms[2..], painted => Assert.Equal(ohms[0], painted, 0.02 * ohms[1]));
    }

    private static void AssertCsv(List<string[]> rows)
    {
        string Cell(string[] row, string name) => row[Array.IndexOf(rows[0], name)];
        double Number(string[] row, string name) => double.Parse(Cell(row, name), CultureInfo.InvariantCulture);
        Assert.Equal((5000, 0), (rows.Count, Number(rows[1], "time_s")));
        var own = rows.FindAll(row => Cell(row, "module") == "V0001" && Cell(row, "source_module") == "V0001");
        Assert.NotEmpty(own);
        Assert.All(own, row =>
        {
            AssertIsLoad(Load(0, Number(row, "frequency_hz")), new Complex(Number(row, "re_ohm"), Number(row, "im_ohm")));
            Assert.Contains("virtual", Cell(row, "flags"));
        });
    }
}
