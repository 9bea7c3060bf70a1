using System.Diagnostics;
using System.Text.Json;
using BioZ.Acquisition;
using BioZ.Benchmarks.Load;
using BioZ.Lxi.Mdns;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Web.Accounts;
using BioZ.Web.Hosting;
using BioZ.Web.Plots;
using BioZ.Web.Review;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;

namespace BioZ.Benchmarks;

/// <summary>
/// Opens a day of four modules in Chromium, and zooms from all of it down to single frames. It needs 5 GB for a while.
/// </summary>
internal static class ReviewBenchmark
{
    private const int Modules = MadeSession.Modules, Openings = 3;
    private const string Chart = "document.querySelector('.review-plot .js-plotly-plot')";

    public static async Task<object> RunAsync()
    {
        var folder = Directory.CreateTempSubdirectory("bioz-review-");
        try
        {
            await using var dashboard = await Dashboard.StartAsync(
                new(folder.FullName)
                { Urls = "http://127.0.0.1:0", Acquisition = new AcquisitionOptions(MdnsPort.PickPrivate()) });
            var store = dashboard.Services.GetRequiredService<SessionStore>();

            // A day of eight tones is 26 GB. A redraw never reads more than three minutes of frames, so twenty show its cost.
            (int Seconds, int Tones)[] cases = [(86_400, 1), (1200, 8)];
            var sessions = cases.Select(each => MadeSession.Record(store, each.Seconds, each.Tones)).ToList();

            using var playwright = await Playwright.CreateAsync();
            await using var browser = await Audience.LaunchAsync(playwright);
            var page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = 1440, Height = 900 } });
            var link = dashboard.Services.GetRequiredService<SignInLinks>().Create("reviewer", Roles.Reviewer);
            await page.GotoAsync(new Uri(dashboard.Address, link).AbsoluteUri);

            var figures = new List<object>();
            foreach (var (shape, (id, writeS)) in cases.Zip(sessions))
            {
                var serverS = ReadEveryZoom(store, id);
                var (openS, wholeS, zoomS) = await BrowseAsync(page, id, serverS.Count - 1);
                var (timesRealTime, medianS) = (shape.Seconds / writeS, zoomS.Order().ElementAt(zoomS.Count / 2));
                Console.WriteLine(FormattableString.Invariant($"""
                    {shape.Seconds} s of {Modules} modules, tones: {shape.Tones}. Written at {timesRealTime:F0} x real time.
                      Opens in {List(openS)} s; with the cursor's plots in {List(wholeS)} s.
                      {zoomS.Count} zooms, key to picture: median {medianS:F2} s, slowest {zoomS.Max():F2} s.
                      The server's part, with statistics and cursor: slowest {serverS.Max():F3} s.
                    """));
                figures.Add(new { shape.Seconds, shape.Tones, timesRealTime, openS, wholeS, zoomS, serverS });
            }

            return figures;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string List(List<double> timesS) => string.Join(", ", timesS.Select(seconds => $"{seconds:F2}"));

    private static List<double> ReadEveryZoom(SessionStore store, string id)
    {
        var (timesS, view) = (new List<double>(), new ReviewView(SessionOverview.Read(Actor.CommandLine, store, id)));
        for (view = view.WithCursor(view.Visible.At(0.23)); ; view = view.After("+"))
        {
            var clock = Stopwatch.StartNew();
            using var reader = store.Open(Actor.CommandLine, id);
            JsonSerializer.SerializeToUtf8Bytes(PlotlyFigure.Of(TimeFigure.Read(reader, view), TimeFigure.HeightPx(Modules)));
            _ = StatisticsRow.Read(reader, view).ToList();
            _ = view.Inputs().Select(input => CursorReading.Read(reader, input, view.CursorS)).ToList();
            timesS.Add(clock.Elapsed.TotalSeconds);
            if (view.Visible.LengthS < 0.0081)
            {
                return timesS;
            }
        }
    }

    private static async Task<(List<double> OpenS, List<double> WholeS, List<double> ZoomS)> BrowseAsync(
        IPage page, string id, int zooms)
    {
        async Task<double> UntilDrawnAsync(Func<Task> act, string drawn)
        {
            // Lets the panels below the plot finish the last step.
            await page.WaitForTimeoutAsync(1500);
            var clock = Stopwatch.StartNew();
            await act();
            await page.WaitForFunctionAsync($"() => {Chart}?.data?.length > {Modules} && {drawn}");
            await page.EvaluateAsync("() => new Promise(painted => requestAnimationFrame(() => setTimeout(painted)))");
            return clock.Elapsed.TotalSeconds;
        }

        List<double> openS = [], wholeS = [], zoomS = [];
        while (openS.Count < Openings)
        {
            await page.GetByRole(AriaRole.Link, new() { Name = "Sessions", Exact = true }).ClickAsync();
            await page.GetByTitle(id).WaitForAsync();
            openS.Add(await UntilDrawnAsync(() => page.GetByTitle(id).ClickAsync(), "true"));
            var clock = Stopwatch.StartNew();
            await page.WaitForFunctionAsync(
                "() => document.querySelector(`[aria-label='Phasor plot'] .js-plotly-plot`)?.data?.length > 0");
            wholeS.Add(openS[^1] + clock.Elapsed.TotalSeconds);
        }

        await page.GetByLabel("Time plot").FocusAsync();
        while (zoomS.Count < zooms)
        {
            var before = await page.EvaluateAsync<string>($"() => {Chart}.layout.xaxis.range.join()");
            zoomS.Add(
                await UntilDrawnAsync(() => page.Keyboard.PressAsync("+"), $"{Chart}.layout.xaxis.range.join() !== '{before}'"));
        }

        return (openS, wholeS, zoomS);
    }
}
