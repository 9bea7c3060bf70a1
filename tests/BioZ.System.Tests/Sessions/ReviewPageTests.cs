using System.Globalization;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Browser;
using Microsoft.Playwright;
using static BioZ.SystemTests.Sessions.MadeUpSession;
using static Microsoft.Playwright.Assertions;

namespace BioZ.SystemTests.Sessions;

[LowPriority]
public class ReviewPageTests(Chromium chromium)
{
    private const string FirstLine =
        "document.querySelector('.review-plot .js-plotly-plot')?.data?.find(trace => trace.yaxis === 'y2')";

    [Fact]
    public async Task A_reviewer_finds_zooms_shares_and_exports_a_session()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var store = dashboard.Get<SessionStore>();
        var id = Record(store);
        for (var minute = 1; minute <= 24; minute++)
        {
            store.Complete(Operator, store.Create(Operator, Header($"T-{minute}", minute)));
        }

        var cut = store.CreateRecording(Operator, Header("T-25", 25));
        var stop = new Ending(EndCause.Stop, "rita", "Stopped by rita.");
        cut.Commit([], [new SessionEvent(0, SessionEventKind.Settings, "The run ended.") { Ending = stop }], []);
        store.CompleteRecording(cut, stop);

        await using var tab = await dashboard.OpenAsync(chromium, Roles.Reviewer, "/sessions?state=complete");
        await tab.SeesAsync("Sessions found: 25.");
        await tab.Page.GetByRole(AriaRole.Combobox, new() { Name = "State" }).SelectOptionAsync("Ended early");
        await tab.SeesAsync("STOP by rita");
        await tab.Page.GetByTitle(cut.Header.Id).ClickAsync();
        await tab.SeesAsync("This session ended early. Stopped by rita.");
        await tab.ScreenshotAsync("review-ended-early");
        await tab.Link("Sessions").ClickAsync();
        await tab.SeesAsync("Page 1 of 2");
        await tab.ScreenshotAsync("sessions");
        await tab.Button("Older").ClickAsync();
        await tab.SeesAsync("S-014");
        await tab.Field("Search").FillAsync("s-014 supine");
        await tab.Button("Find").ClickAsync();
        await tab.SeesAsync("Sessions found: 1.");
        await tab.AssertAccessibleAsync();
        await tab.Page.GetByTitle(id).ClickAsync();

        // The whole session shows the one frame's spike, the gap and the flags.
        await tab.SeesAsync("4000 frames lost");
        await tab.SeesAsync("flagged: clipped");
        await tab.SeesAsync("<u>Stands</u> up");
        await tab.Field("Quantity").SelectOptionAsync("Resistance");
        await tab.Page.WaitForFunctionAsync(
            $"top => Math.abs(Math.max(...{FirstLine}?.y ?? []) - top) < 1e-3 && {FirstLine}.y.includes(null)",
            (double)ResistanceOhms(SpikeRow));
        await Expect(tab.Button("Delete session")).ToHaveCountAsync(0);
        await tab.AssertAccessibleAsync();
        await DragAsync(tab, 0.5, 0.75);
        await tab.SeesAsync("Showing 1:00.");
        await tab.Page.Keyboard.PressAsync("0");
        await tab.SeesAsync("Showing 0:00.000 to 2:00.000");
        await tab.Field("Range from (s)").FillAsync("40");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.Field("Range to (s)").FillAsync("48");
        await tab.Page.Keyboard.PressAsync("Enter");

        // Two whole teeth: a mean of half the height, and a deviation of one over the root of twelve.
        await Expect(tab.Page.GetByRole(AriaRole.Row, new() { Name = "R at 50 kHz" }))
            .ToContainTextAsync("500.5 Ω 289 mΩ 500 Ω 501 Ω 8000 0",
            new() { UseInnerText = true });
        await tab.Page.Locator("h1").ScrollIntoViewIfNeededAsync();
        await tab.ScreenshotAsync("review");
        await tab.Field("Cursor (s)").FillAsync("32");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync("No frame at this time.");
        await tab.Heading("Set-up").ScrollIntoViewIfNeededAsync();
        await tab.ScreenshotAsync("review-foot");

        // From the keyboard, down to single frames, and one step on to the spike.
        await tab.Field("Cursor (s)").FillAsync("77776 ms");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.Field("Time plot").FocusAsync();
        foreach (var key in (string[])[.. Enumerable.Repeat("+", 15), "Delete", "[", "ArrowRight", "]"])
        {
            await tab.Page.Keyboard.PressAsync(key);
        }

        await tab.Page.WaitForURLAsync(
            url => url.Contains("cursor=77.777&selectFrom=77.776&selectTo=77.778", StringComparison.Ordinal));
        await using var colleague = await dashboard.OpenAsync(
            chromium, Roles.Reviewer, new Uri(tab.Page.Url).PathAndQuery, "colleague");
        await colleague.SeesAsync("R 530.444 Ω");
        await colleague.Page.WaitForFunctionAsync($"() => {FirstLine}?.x.length === 10 && {FirstLine}.x.includes(77.777)");
        await colleague.Page.WaitForFunctionAsync(
            "() => document.querySelector('.spectrum-plots .js-plotly-plot')?.data?.[0]"
            + "?.x.map(Math.round).join() === '600,530,430'");
        await colleague.ScreenshotAsync("review-frames");

        await colleague.Field("Format").SelectOptionAsync("csv");
        var download = await colleague.Page.RunAndWaitForDownloadAsync(() => colleague.Button("Export").ClickAsync());
        var rows = File.ReadLines(await download.PathAsync()).Select(line => line.Split(',')).ToList();
        string Cell(string[] row, string column) => row[Array.IndexOf(rows[0], column)];
        Assert.Equal(
            [ResistanceOhms(SpikeRow - 1), ResistanceOhms(SpikeRow)],
            rows.Where(row => Cell(row, "frequency_hz") == "50000")
                .Select(row => float.Parse(Cell(row, "re_ohm"), CultureInfo.InvariantCulture)));
    }

    [Fact]
    public async Task An_admin_archives_a_session_deletes_it_when_its_file_is_lost_and_imports_it_again()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var store = dashboard.Get<SessionStore>();
        var id = Record(store);
        await using var tab = await dashboard.OpenAsync(
            chromium, Roles.Admin, $"/sessions/{id}?from=x&tone=all&inputs=9,1&capture=-3");
        await tab.SeesAsync("Showing 0:00.000 to 2:00.000");
        var archive = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Link("Archive").ClickAsync());
        var path = await archive.PathAsync();

        File.Delete(store.FilePath(id));
        await tab.Page.ReloadAsync();
        await tab.SeesAsync("is missing. Restore it from a backup.");
        await tab.Field("Reason for deleting").FillAsync("Its file is lost.");
        await tab.Button("Delete session").ClickAsync();
        await tab.Button("Delete").ClickAsync();
        await tab.SeesAsync("No sessions yet");

        await tab.Field("Import archive")
            .SetInputFilesAsync(new FilePayload { Name = "a.bioz", MimeType = "text/plain", Buffer = new byte[999] });
        await tab.SeesAsync("not a whole BioZ archive");
        await CancelLongImportAsync(tab);
        Assert.Empty(Directory.GetFileSystemEntries(Path.Combine(dashboard.DataRoot, "scratch")));
        await tab.Field("Import archive").SetInputFilesAsync(path);
        await tab.SeesAsync("from an archive");
        await tab.SeesAsync($"Archived session {id}.");
        await tab.SeesAsync("flagged: clipped");
    }

    [Fact]
    public async Task Of_more_tones_than_the_list_holds_it_still_names_the_one_that_is_plotted()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var scratch = new ScratchFolder();

        // Two spectra, since a single one has no plot of a tone.
        var spectrum = Enumerable.Range(1, 999).Select(step => $"{step}000,90,-9").ToList();
        File.WriteAllLines(scratch["dense.csv"], ["frequency_hz,re_ohm,im_ohm", .. spectrum, .. spectrum]);
        var imported = await BiozProcess.JsonAsync("spectrum", "import", scratch["dense.csv"], "--data", dashboard.DataRoot);

        await using var tab = await dashboard.OpenAsync(
            chromium, Roles.Reviewer, $"/sessions/{imported.GetProperty("sessionId")}?tone=2000");

        await Expect(tab.Field("Tone")).ToHaveValueAsync("2000");
    }

    private static async Task CancelLongImportAsync(Tab tab)
    {
        using var scratch = new ScratchFolder();
        await using (var file = File.Create(scratch["long.bioz"]))
        {
            file.SetLength(1L << 30);
        }

        await tab.Field("Import archive").SetInputFilesAsync(scratch["long.bioz"]);
        await tab.SeesAsync("Uploading…");
        await tab.Button("Cancel import").ClickAsync();
        await tab.SeesAsync("Cancelled.");
    }

    private static async Task DragAsync(Tab tab, double from, double to)
    {
        await tab.Page.Locator(".review-plot[data-listening]").ScrollIntoViewIfNeededAsync();
        var area = (await tab.Page.Locator(".review-overlay").BoundingBoxAsync())!;
        await tab.Page.Mouse.MoveAsync((float)(area.X + (from * area.Width) + 2), area.Y + 80);
        await tab.Page.Mouse.DownAsync();
        await tab.Page.Mouse.MoveAsync((float)(area.X + (to * area.Width)), area.Y + 90, new() { Steps = 3 });
        await tab.Page.Mouse.UpAsync();
    }
}
