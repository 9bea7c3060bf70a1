using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using BioZ.Exchange.Exports;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.SystemTests.Browser;

namespace BioZ.SystemTests.Exports;

public sealed class ExportRouteTests
{
    [Fact]
    public async Task A_reviewers_script_reads_details_events_data_and_every_format_and_each_export_is_logged()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var id = KnownSession.Store(dashboard.Get<DataFolder>(), dashboard.Get<AuditLog>());
        using var client = dashboard.Client(Roles.Reviewer);
        Task<JsonElement> GetAsync(string tail) => client.GetFromJsonAsync<JsonElement>($"/api/v1/sessions/{id}{tail}");

        var details = await GetAsync("");
        Assert.Equal(3, details.GetProperty("durationS").GetDouble());
        Assert.Equal(2.1, details.GetProperty("tracks")[1].GetProperty("fromS").GetDouble());
        Assert.Equal(KnownSession.Mark, Assert.Single(Each(await GetAsync("/marks?toS=2"), "marks", "text")));
        Assert.Equal(["gap", "pause"], Each(await GetAsync("/events?fromS=1.26&toS=2.5"), "events", "kind"));
        var row = (await GetAsync("/data?fromS=0.25&toS=0.251&cole=true")).GetProperty("tracks")[0].GetProperty("rows")[0];
        Assert.Equal(KnownSession.Values(KnownSession.First, 250)[3], row.GetProperty("imOhm")[1].GetSingle());
        Assert.Equal(550, row.GetProperty("cole").GetProperty("r0Ohm").GetDouble(), 0.05);

        PdfFonts.Require();
        foreach (var (ending, start) in new Dictionary<string, string>
        {
            ["csv"] = "time_s,",
            ["h5"] = "HDF",
            ["edf"] = "S-014 X X X",
            ["pdf"] = "%PDF",
            ["html"] = "<!DOCTYPE",
        })
        {
            using var answer = await client.GetAsync($"/api/v1/sessions/{id}/export?format={ending}&fromS=1&toS=2.5&rateHz=10");
            Assert.Equal($"bioz-{id}_1s-2.5s_10Hz.{ending}", answer.Content.Headers.ContentDisposition?.FileNameStar);
            Assert.Contains(start, (await answer.Content.ReadAsStringAsync())[..30]);
        }

        var logged = await client.GetFromJsonAsync<JsonElement>($"/api/v1/audit?subject={id}&action=session.export");
        Assert.Equal(1 + 5, Each(logged, "entries", "summary").Count());
        Assert.Contains("as html, from 1 s to 2.5 s, averaged to 10 Hz", Each(logged, "entries", "summary").First());

        foreach (var (module, name) in new[] { ("M-1", "M-1"), ("%3DM2", "+3DM2") })
        {
            using var answer = await client.GetAsync($"/api/v1/sessions/{id}/export?module={module}&rateHz=1");
            Assert.Equal($"bioz-{id}_{name}_1Hz.csv", answer.Content.Headers.ContentDisposition?.FileNameStar);
        }

        var paths = (await client.GetFromJsonAsync<JsonElement>("/openapi/v1.json")).GetProperty("paths");
        Assert.All(["", "/events", "/marks", "/data", "/export"], tail =>
            Assert.NotEmpty(
                paths.GetProperty($"/api/v1/sessions/{{id}}{tail}").GetProperty("get").GetProperty("summary").GetString()!));
        Assert.Contains("rateHz", Each(paths.GetProperty("/api/v1/sessions/{id}/data").GetProperty("get"), "parameters", "name"));
    }

    [Fact]
    public async Task A_bad_request_gets_a_problem_and_never_a_file()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var id = KnownSession.Store(dashboard.Get<DataFolder>(), dashboard.Get<AuditLog>());
        using var client = dashboard.Client(Roles.Reviewer);
        using var stranger = dashboard.Client();
        var anothers = dashboard.Get<SessionExports>().Downloads.Offer(
            new("ada", Roles.Reviewer), new(id, ExportFormat.Csv, new()));

        foreach (var (asker, path, status) in new[]
        {
            (stranger, $"/api/v1/sessions/{id}/data", HttpStatusCode.Unauthorized),
            (client, "/api/v1/sessions/none/export", HttpStatusCode.NotFound),
            (client, anothers.Address, HttpStatusCode.NotFound),
            (client, $"/api/v1/sessions/{id}/export?format=xlsx", HttpStatusCode.BadRequest),
            (client, $"/api/v1/sessions/{id}/export?fromS=9", HttpStatusCode.BadRequest),
            (client, $"/api/v1/sessions/{id}/export?format=edf&rateHz=3.14159265", HttpStatusCode.BadRequest),
            (client, $"/api/v1/sessions/{id}/export?format=signals.csv&module=%3DM2", HttpStatusCode.BadRequest),
            (client, $"/api/v1/sessions/{id}/data?rateHz=fast", HttpStatusCode.BadRequest),
        })
        {
            using var answer = await asker.GetAsync(path);
            Assert.Equal((path, status), (path, answer.StatusCode));
            Assert.Equal("application/problem+json", answer.Content.Headers.ContentType?.MediaType);
            Assert.Null(answer.Content.Headers.ContentDisposition);
        }
    }

    [Fact]
    public async Task The_manuals_python_example_runs()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var id = KnownSession.Store(dashboard.Get<DataFolder>(), dashboard.Get<AuditLog>());
        using var scratch = new ScratchFolder();
        var page = await File.ReadAllTextAsync(Path.Combine(Needs.RepositoryRoot, "docs", "scripting.md"));
        var example = page.Split("```python")[1].Split("```")[0];

        // Isolated and without site packages, so that only the standard library is there.
        var output = await OtherProgram.RunAsync(
            new ProcessStartInfo(Needs.Program("python3"), ["-I", "-S", "-X", "utf8", "-c", example])
            {
                WorkingDirectory = scratch.Path,
                Environment =
                {
                    ["BIOZ_URL"] = dashboard.Address.AbsoluteUri,
                    ["BIOZ_TOKEN"] = dashboard.Token(Roles.Reviewer),
                    ["no_proxy"] = "*",
                },
            });

        var mean = Enumerable.Range(1000, 250).Average(row => (double)KnownSession.Values(KnownSession.First, row)[0]);
        Assert.Contains($"mark at 0.75 s: {KnownSession.Mark}", output);
        Assert.Contains($"M-1 at 1.12 s: R = {mean:0.00} ohm at 10000 Hz", output);
        Assert.Contains("( 1975, 4 )", await OtherProgram.RunAsync("h5dump", "-H", scratch[$"{id}.h5"]));
    }

    private static IEnumerable<string?> Each(JsonElement answer, string list, string field) =>
        answer.GetProperty(list).EnumerateArray().Select(each => each.GetProperty(field).GetString());
}
