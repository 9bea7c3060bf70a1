using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using BioZ.Acquisition.Calibration;
using BioZ.Impedance.Excitation;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Protocols;
using BioZ.SystemTests.Browser;
using BioZ.SystemTests.Live;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace BioZ.SystemTests.SharedState;

public sealed class StaleEditTests(Chromium chromium)
{
    private static readonly Actor Owner = Actor.CommandLine;

    [Fact]
    public async Task An_old_users_page_cannot_bring_a_role_back_and_a_double_press_creates_one_token()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var (accounts, tokens) = (dashboard.Get<UserAccounts>(), dashboard.Get<ApiTokens>());
        Roles RolesOfBob() => accounts.List(Owner).Single(user => user.Name == "bob").Roles;
        accounts.EnsurePasswordless(Owner, "bob", Roles.Admin | Roles.Operator);
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Admin, "/users");
        var row = tab.Page.GetByRole(AriaRole.Row).Filter(new() { HasText = "bob" });
        await Expect(row.GetByLabel("Admin")).ToBeCheckedAsync();

        accounts.SetRoles(Owner, "bob", Roles.Operator);
        await row.GetByLabel("Reviewer").ClickAsync();
        await tab.SeesAsync("The account of bob has changed since you loaded it");
        await Expect(row.GetByLabel("Admin")).Not.ToBeCheckedAsync();
        Assert.Equal(Roles.Operator, RolesOfBob());

        // One admin's own quick edits build on each other.
        await row.GetByLabel("Reviewer").ClickAsync();
        await row.GetByLabel("Operator").ClickAsync();
        await Eventually.Holds(() => RolesOfBob() == Roles.Reviewer);

        // The first token exists before the second click of this double-click.
        await tab.Field("New token").FillAsync("slow");
        await tab.Button("Create token").ClickAsync();
        await Expect(tab.Field("New token")).ToHaveValueAsync("");
        await tab.Field("New token").FillAsync("second click");
        await tab.Button("Create token").HoverAsync();
        await Expect(tab.Button("Create token")).ToBeEnabledAsync();
        await tab.Page.Mouse.DownAsync(new() { ClickCount = 2 });
        await tab.Page.Mouse.UpAsync(new() { ClickCount = 2 });

        // Both of these are sent before the browser hears that the button is disabled.
        await tab.Field("New token").FillAsync("fast");
        await tab.Field("New token").BlurAsync();
        await tab.Button("Create token").EvaluateAsync("button => { button.click(); button.click(); }");
        await Expect(tab.Field("New token")).ToHaveValueAsync("");
        await Expect(tab.Button("Create token")).ToBeEnabledAsync();
        Assert.Equal(["fast", "slow"], tokens.List(Owner).Select(token => token.Name));

        await tab.Button("STOP").DblClickAsync();
        var log = dashboard.Get<Storage.Audit.AuditReader>();
        await Eventually.Holds(() => log.Read(Owner, new(Action: "run.stop"), 9).Entries.Count == 2);
    }

    [Fact]
    public async Task An_old_set_up_page_undoes_no_newer_site_run_or_protocol_and_cannot_start_during_a_calibration()
    {
        await using var running = await RunningLab.StartAsync();
        var (lab, actor, protocols) = (running.Lab, RunningLab.Operator, running.Dashboard.Get<ProtocolStore>());
        lab.Modules.Rename(actor, "V0001", "", "Wrist");
        await using var tab = await running.Dashboard.OpenAsync(chromium, Roles.Operator, "/setup");
        await tab.Button("Measure uncalibrated").ClickAsync();
        await tab.Field("Protocol name").FillAsync("Arm");
        await tab.Button("Save protocol").ClickAsync();
        await tab.SeesAsync("Saved by operator");

        protocols.Save(Owner, protocols.Read(Owner, 1) with { Description = "Newer" });
        await lab.Calibrator.StartAsync(actor, new(["V0001"]) { Standards = Standards.OpenShortLoad(100, null) });
        await tab.Button("Save protocol").ClickAsync();
        await tab.SeesAsync("Its newest version is 2");
        await tab.SeesAsync("Nothing else can start until the calibration that operator began has ended.");
        await Expect(tab.Button("Start")).ToBeDisabledAsync();
        await tab.ScreenshotAsync("setup-during-calibration");
        var earlierPrompt = lab.Calibrator.Progress! with { Prompt = "Connect another standard." };
        Assert.Throws<StaleEditException>(() => lab.Calibrator.Continue(actor, earlierPrompt.Revision));
        lab.Calibrator.Cancel(actor);
        await Expect(tab.Button("Start")).ToBeEnabledAsync();

        lab.Modules.Rename(actor, "V0001", "", "Ankle");
        await tab.Button("Start").DblClickAsync();
        await Expect(tab.Button("Record")).ToBeVisibleAsync();
        Assert.Equal(("Ankle", 2), (lab.Modules.List(actor).Single().Site, protocols.List(Owner).Count));

        await lab.Experiment.ChangeAsync(actor, new([new("V0001")], [new Tone(10e3, 5e-6)]) { Uncalibrated = true });
        await tab.Link("Set-up").ClickAsync();
        await Expect(tab.Field("Site of V0001")).ToHaveValueAsync("Ankle");
        await tab.Button("Apply to the run").ClickAsync();
        await tab.SeesAsync("The running set-up has changed since you loaded it");
        Assert.Equal(5e-6, running.Rack.Modules[0].Output.Tones.Single().CurrentA);
        await tab.ScreenshotAsync("setup-behind-the-run");
        await tab.Button("Keep this set-up").ClickAsync();
        await tab.Button("Apply to the run").ClickAsync();
        await Eventually.Holds(() => running.Rack.Modules[0].Output.Tones.Count == 8);
    }

    [Fact]
    public async Task A_route_edits_with_the_present_revision_or_none_and_answers_412_to_an_old_one()
    {
        await using var running = await RunningLab.StartAsync();
        using var client = running.Dashboard.Client(Roles.Operator | Roles.Admin);
        async Task<string> ReadAsync(string route, Func<JsonElement, JsonElement> find) =>
            find(await client.GetFromJsonAsync<JsonElement>($"/api/v1/{route}")).GetString()!;
        async Task<HttpStatusCode> SendAsync(string call, string json, string? revision)
        {
            using var request = new HttpRequestMessage(new(call.Split(' ')[0]), $"/api/v1/{call.Split(' ')[1]}");
            request.Content = new StringContent(json, System.Text.Encoding.UTF8, "application/json");
            request.Headers.TryAddWithoutValidation("If-Match", revision is null ? [] : [$"\"{revision}\""]);
            return (await client.SendAsync(request)).StatusCode;
        }

        async Task EditTwiceAsync(string call, Func<int, string> body, string revision) => Assert.Equal(
            [HttpStatusCode.OK, HttpStatusCode.PreconditionFailed, HttpStatusCode.OK],
            [await SendAsync(call, body(2), revision), await SendAsync(call, body(3), revision),
                await SendAsync(call, body(4), null)]);

        await EditTwiceAsync(
            "PUT calibrations/policy", days => $$"""{"validDays":{{days}},"requiresApproval":false}""",
            (await client.GetAsync("/api/v1/calibrations/policy")).Headers.ETag!.Tag.Trim('"'));

        await EditTwiceAsync(
            "PUT modules/V0001/label", number => $$"""{"site":"Site {{number}}"}""",
            await ReadAsync("modules", json => json.GetProperty("modules")[0].GetProperty("revision")));

        static string Tones(int microamperes) => $$"""[{"frequencyHz":1e4,"currentA":{{microamperes}}e-6}]""";
        static string ProtocolWith(int microamperes) =>
            $$"""{"biozProtocol":1,"name":"Arm","modules":[{"inputs":[{"tones":{{Tones(microamperes)}}}]}]}""";
        Assert.Equal(HttpStatusCode.OK, await SendAsync("POST protocols", ProtocolWith(1), Revisions.None));
        var first = await ReadAsync("protocols", json => json.GetProperty("protocols")[0].GetProperty("revision"));
        await EditTwiceAsync("POST protocols", ProtocolWith, first);
        Assert.Equal(HttpStatusCode.PreconditionFailed, await SendAsync("POST protocols/1/archive", "", first));

        await running.Lab.Calibrator.CalibrateAsync(Owner, new(["V0001"]) { Tones = [new(10e3, 50e-6)] });
        running.Lab.Control.Release(Owner);
        var usable = await ReadAsync("calibrations", json => json.GetProperty("calibrations")[0].GetProperty("revision"));
        Assert.Equal(HttpStatusCode.OK, await SendAsync("POST calibrations/1/approve", "{}", usable));
        Assert.Equal(
            HttpStatusCode.PreconditionFailed, await SendAsync("POST calibrations/1/retire", """{"reason":"Old"}""", usable));
        Assert.Equal(CalibrationStatus.Approved, running.Dashboard.Get<CalibrationHistory>().Find(Owner, 1).Status);

        static string RunWith(int microamperes) => $$"""{"modules":["V0001"],"tones":{{Tones(microamperes)}}}""";
        Assert.Equal(HttpStatusCode.Created, await SendAsync("POST runs", RunWith(1), null));
        await EditTwiceAsync(
            "PUT runs/current", RunWith, await ReadAsync("status", json => json.GetProperty("run").GetProperty("revision")));
    }
}
