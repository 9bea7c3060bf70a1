using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using BioZ.Exchange.Exports;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Browser;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Time.Testing;
using static Microsoft.Playwright.Assertions;

namespace BioZ.SystemTests.Audit;

public sealed class AuditTests(Chromium chromium)
{
    private static readonly Actor Ann = new("Ann", Roles.Operator);

    [Fact]
    public async Task A_reviewer_pages_filters_exports_and_finds_an_edit()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var log = dashboard.Get<AuditLog>();
        log.Append(new AuditEvent(Ann, "session.note", "=1+1 <b>bold</b>") { Details = new { currentA = 0.0001 } });
        for (var run = 1; run <= 55; run++)
        {
            log.Append(
                new AuditEvent(Ann, run % 2 == 1 ? "run.start" : "run.stop", $"Run {run} on 3 modules, at 42 % of the limit."));
        }

        await using var tab = await dashboard.OpenAsync(chromium, Roles.Reviewer, "/audit", timeZone: "Asia/Kolkata");
        var rows = tab.Page.Locator("tbody tr");
        await Expect(rows).ToHaveCountAsync(50);
        await tab.Button("Older").ClickAsync();
        await tab.Button("Details of entry 1").ClickAsync();
        await tab.SeesAsync("\"currentA\": 0.0001");
        await tab.SeesAsync("=1+1 <b>bold</b>");
        var firstUtc = dashboard.Get<AuditReader>().Read(Ann, new(), 1, before: 2).Entries[0].TimeUtc;
        await tab.SeesAsync(FormattableString.Invariant($"{firstUtc.AddHours(5.5):yyyy-MM-dd HH:mm:ss} GMT+5:30"));
        await tab.Button("Verify").ClickAsync();
        await tab.SeesAsync("The audit log is intact.");
        await tab.ScreenshotAsync("audit");
        await tab.AssertAccessibleAsync();

        await tab.Field("Search").FillAsync("1+1");
        Assert.Contains("\"'=1+1 <b>bold</b>\"", Assert.Single(await ExportAsync(tab)));
        await Expect(tab.Button("Details of entry 2")).ToHaveCountAsync(0);
        Assert.Equal("reviewer", dashboard.Get<AuditReader>().Read(Ann, new(Action: "audit.export"), 9).Entries.Single().Actor);

        // Kolkata is 5:30 ahead of UTC, so this hour lies on the day before in UTC.
        var clock = new FakeTimeProvider(new DateTimeOffset(2020, 5, 1, 19, 29, 59, TimeSpan.Zero));
        await using var earlier = new AuditLog(dashboard.Get<DataFolder>(), clock);
        foreach (var (seconds, text) in new[] { (0, "Before."), (1, "First."), (3599, "Last."), (1, "After.") })
        {
            clock.Advance(TimeSpan.FromSeconds(seconds));
            earlier.Append(new AuditEvent(Ann, "session.note", text));
        }

        await tab.Field("Search").FillAsync("");
        await tab.Field("From (local time)").FillAsync("2020-05-02T01:00");
        await tab.Field("To (local time)").FillAsync("2020-05-02T02:00");
        await tab.Button("Filter").ClickAsync();
        await Expect(rows.Locator(".wide")).ToHaveTextAsync(["Last.", "First."]);
        Assert.Equal(["\"First.\"", "\"Last.\""], (await ExportAsync(tab)).Select(line => line.Split(',')[5]));

        Tamper(dashboard.Get<DataFolder>(), "UPDATE AuditEntries SET Actor = 'Bob' WHERE Id = 7");
        await tab.Button("Verify").ClickAsync();
        await tab.SeesAsync("Entry 7 was altered.");

        // The list of sessions reads its days in the same zone.
        var sessions = dashboard.Get<SessionStore>();
        foreach (var day in new[] { 1, 2 })
        {
            var startedUtc = new DateTime(2020, 5, day, 19, 0, 0, DateTimeKind.Utc);
            var header = new SessionHeader { Id = $"day-{day}", StartedUtc = startedUtc, Operator = Ann.Name, Notes = new() };
            sessions.Complete(Ann, sessions.Create(Ann, header));
        }

        await tab.Page.GotoAsync("/sessions?from=2020-05-02&to=2020-05-02");
        await tab.SeesAsync("Sessions found: 1.");
        await tab.SeesAsync("2020-05-02 00:30:00");
    }

    [Fact]
    public async Task The_route_filters_pages_and_refuses_bad_input()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var client = dashboard.Client(Roles.Reviewer);
        dashboard.Get<AuditLog>().Append(new AuditEvent(Ann, "run.start", "Started.") { Details = new { shareOfLimit = 0.25 } });
        dashboard.Get<AuditLog>().Append(new AuditEvent(Ann, "run.stop", "Stopped."));

        var first = await client.GetFromJsonAsync<JsonElement>("/api/v1/audit?action=run&from=2000-01-01&limit=1");
        var second =
            await client.GetFromJsonAsync<JsonElement>($"/api/v1/audit?action=run&before={first.GetProperty("nextBefore")}");

        var start = Assert.Single(second.GetProperty("entries").EnumerateArray());
        Assert.Equal(0.25, start.GetProperty("details").GetProperty("shareOfLimit").GetDouble());
        Assert.EndsWith("Z", start.GetProperty("timeUtc").GetString());
        Assert.Equal(HttpStatusCode.BadRequest, (await client.GetAsync("/api/v1/audit?limit=0")).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await client.GetAsync("/api/v1/audit?from=soon")).StatusCode);
    }

    [Fact]
    public async Task Several_processes_write_one_chain_and_the_command_names_a_cut_tail()
    {
        using var scratch = new ScratchFolder();
        string[] verify = ["audit", "verify", "--data", scratch.Path];
        Assert.Equal(2, (await BiozProcess.RunAsync(verify)).ExitCode);
        using var folder = DataFolder.Open(scratch.Path);
        await using var log = new AuditLog(folder, TimeProvider.System);

        var commands = Task.WhenAll(Enumerable.Range(0, 2).Select(_ =>
            BiozProcess.JsonAsync("token", "create", "--role", "admin", "--data", scratch.Path)));
        var written = 2;
        for (; !commands.IsCompleted; written++)
        {
            log.Append(new AuditEvent(Ann, "test.note", "Meanwhile."));
            await Task.Delay(10);
        }

        await commands;
        Assert.Equal(written, (await BiozProcess.JsonAsync(verify)).GetProperty("soundEntries").GetInt32());
        Tamper(folder, "DELETE FROM AuditEntries WHERE Id > 2");
        var outcome = await BiozProcess.RunAsync(verify);
        Assert.Equal(1, outcome.ExitCode);
        Assert.StartsWith("Entry 3 is missing", outcome.Error);
    }

    [Fact]
    public void Csv_text_cannot_become_a_formula_and_numbers_stay_numbers() => Assert.Equal(
        "\"'=A1\",\"'+1\",\"'-1\",\"'@x\",\"'\t=A1\",\"a,\"\"b\"\"\",-1.5,\r\n",
        SpreadsheetCsv.Row("=A1", "+1", "-1", "@x", "\t=A1", "a,\"b\"", -1.5, null));

    private static async Task<string[]> ExportAsync(Tab tab)
    {
        var download = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Link("Export CSV").ClickAsync());
        return File.ReadAllLines(await download.PathAsync())[1..];
    }

    private static void Tamper(DataFolder folder, string sql)
    {
        using var database = folder.OpenDatabase();
        database.Database.ExecuteSqlRaw("DROP TRIGGER AuditEntriesNoUpdate; DROP TRIGGER AuditEntriesNoDelete");
        database.Database.ExecuteSqlRaw(sql);
    }
}
