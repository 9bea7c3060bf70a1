using System.Net;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Browser;
using BioZ.SystemTests.Live;

namespace BioZ.SystemTests.Sessions;

public class DuringARunTests(Chromium chromium)
{
    [Fact]
    public async Task Raw_samples_are_saved_and_a_backup_made_meanwhile_restores()
    {
        using var scratch = new ScratchFolder();
        await using var running = await RunningLab.StartAsync();
        await using var tab = await running.Dashboard.OpenAsync(chromium, Roles.Operator);
        var run = await running.RunAsync();
        var id = (await running.Lab.Experiment.StartRecordingAsync(RunningLab.Operator, new("S-1"))).Header.Id;
        await tab.Button("Capture").ClickAsync();
        await tab.Button("Save with session").ClickAsync();
        await tab.SeesAsync("The raw samples are saved");
        await tab.SeesAsync("% of the range");
        await tab.Page.GetByText("% of the range").ScrollIntoViewIfNeededAsync();
        await tab.ScreenshotAsync("scope");

        await BiozProcess.JsonAsync("backup", "--out", scratch["copy"], "--data", running.Dashboard.DataRoot);

        Assert.Equal((null, id), (run.EndReason, run.Recording?.Header.Id));
        await running.Lab.Experiment.FinishAsync(RunningLab.Operator);
        await using var restored = await TestDashboard.StartAsync(options => options with { DataRoot = scratch["copy"] });
        using var original = running.Lab.Sessions.Open(Actor.CommandLine, id);
        using var copy = restored.Get<SessionStore>().Open(Actor.CommandLine, id);
        var kept = copy.Blocks(copy.Tracks[0]).SelectMany(block => block.Values.ToArray()).ToList();
        Assert.NotEmpty(kept);
        Assert.Equal(original.Blocks(original.Tracks[0]).SelectMany(block => block.Values.ToArray()).Take(kept.Count), kept);

        // The highest line of the saved spectrum is the run's one tone.
        await using var review = await restored.OpenAsync(chromium, Roles.Reviewer, $"/sessions/{id}");
        await review.SeesAsync("interrupted");
        await review.Page.WaitForFunctionAsync("""
            () => {
              const trace = document.querySelectorAll('.scope-plots .js-plotly-plot')[1]?.data?.[0];
              return trace && trace.x0 + trace.dx * trace.y.indexOf(Math.max(...trace.y)) === 10000;
            }
            """);
        using var client = restored.Client(Roles.Reviewer);
        Assert.Contains("\"isIntact\":true",
            await client.GetStringAsync("/api/v1/audit/verification", TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task Commands_and_routes_carry_a_session_to_other_installations()
    {
        using var scratch = new ScratchFolder();
        await using var dashboard = await TestDashboard.StartAsync();
        var (id, cancel) = (MadeUpSession.Record(dashboard.Get<SessionStore>()), TestContext.Current.CancellationToken);
        using HttpClient admin = dashboard.Client(Roles.Admin), reviewer = dashboard.Client(Roles.Reviewer);

        await File.WriteAllBytesAsync(
            scratch["one.bioz"], await reviewer.GetByteArrayAsync($"/api/v1/sessions/{id}/archive", cancel), cancel);
        await BiozProcess.JsonAsync("sessions", "import", scratch["one.bioz"], "--data", scratch["other"]);
        var archived = await BiozProcess.JsonAsync(
            "sessions", "archive", id, "--out", scratch["two.bioz"], "--data", scratch["other"]);
        await BiozProcess.JsonAsync("sessions", "delete", id, "--reason", "Sent back.", "--data", scratch["other"]);
        async Task<HttpStatusCode> DeleteAsync(HttpClient client, string reason) =>
            (await client.DeleteAsync($"/api/v1/sessions/{id}?reason={reason}", cancel)).StatusCode;
        async Task<HttpStatusCode> ImportAsync(HttpClient client, byte[] body) =>
            (await client.PostAsync("/api/v1/sessions/import", new ByteArrayContent(body), cancel)).StatusCode;

        Assert.Equal(HttpStatusCode.Forbidden, await DeleteAsync(reviewer, "Mine"));
        Assert.Equal(HttpStatusCode.BadRequest, await DeleteAsync(admin, ""));
        Assert.Equal(HttpStatusCode.NoContent, await DeleteAsync(admin, "Moved"));
        Assert.Equal(HttpStatusCode.Forbidden, await ImportAsync(reviewer, [1]));
        Assert.Equal(HttpStatusCode.BadRequest, await ImportAsync(admin, []));
        Assert.Equal(HttpStatusCode.OK, await ImportAsync(admin, await File.ReadAllBytesAsync(scratch["two.bioz"], cancel)));
        using var back = dashboard.Get<SessionStore>().Open(Actor.CommandLine, id);
        Assert.Equal((2, archived.GetProperty("checksum").GetString()), (back.Origins().Count, back.Checksum(cancel)));
        Assert.Empty(Directory.GetFiles(Path.Combine(scratch["other"], "sessions")));
        Assert.Equal(2, (await BiozProcess.RunAsync("backup", "--out", scratch["copy"], "--data", scratch["mistyped"])).ExitCode);
    }
}
