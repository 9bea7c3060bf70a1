using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.SystemTests.Browser;
using BioZ.SystemTests.Live;

namespace BioZ.SystemTests.Requests;

public sealed class RequestKeysTests
{
    /// <summary>Single quotes stand for double ones.</summary>
    private static readonly (string Route, string Body, int Status, string Cause)[] Refused =
    [
        ("POST runs", Site("'sweep':{'current':1e-5}"), 400, "'sites[0].sweep.current' is not a known key"),
        ("POST runs", Site("'sweep':{'currentA':1e-5,'CurrentA':null}"), 400, "'sites[0].sweep.CurrentA' is given twice"),
        ("POST runs", "{'shareOfLimit':0.01,'sites':[{'module':'V0001','sweep':{}}]}", 400, "'shareOfLimit' is not"),
        ("POST runs?currentA=1e-5", Site("'sweep':{}"), 400, "'currentA' is not"),
        ("POST runs", Site("'waveform':{'kind':'square','currentA':1e-5,'hz':9000}"), 400, "'sites[0].waveform.hz'"),
        ("POST runs", Site("'waveform':{'kind':'noise'}"), 400, "'sites[0].waveform.kind' must be one of: sineChirp"),
        ("POST runs", "{'modules':['V0001'],'excitation':'sweep:curent=10u'}", 400, "'curent'"),
        ("POST runs", Site("'scan':{}"), 400, "patterns"),
        ("POST runs", Site("'tones':[{'currentA':1e-5}]"), 400, "'sites[0].tones[0].frequencyHz' is missing"),
        ("POST runs", Site("'tones':[{'frequencyHz':5e4,'currentA':'10u'}]"), 400, "currentA' must be a finite number"),
        ("POST runs", Site("'tones':[{'frequencyHz':5e4,'currentA':1e-320}]"), 400, "1 nA"),
        ("POST runs", "{'modules':['V0001'],'tones':[{'frequencyHz':5e4,'currentA':9e-10}]}", 400, "1 nA"),
        ("POST runs", Site("'sweep':{'shareOfLimit':1e-300}"), 400, "1 nA"),
        ("POST runs", Site("'waveform':{'kind':'square','currentA':1e-11}"), 400, "1 nA"),
        ("POST runs", Site("'tones':[{'frequencyHz':5e4,'currentA':1e-3}]"), 422, "200.0 %"),
        ("POST runs", "", 400, "no body"),
        ("POST runs", "{'modules':\n[", 400, "not valid JSON at line 2"),
        ("POST runs", new string(' ', 1_100_000), 413, "1,048,576 bytes"),
        ("POST runs", "modules=V0001", 415, "Content-Type: application/json"),
        ("PUT runs/current", "{'modules':['V0001'],'tone':[]}", 400, "'tone'"),
        ("POST runs/current/resume", "", 400, "No run"),
        ("POST contact-checks", Site("'sweep':{'share':0.1}"), 400, "'sites[0].sweep.share'"),
        ("POST lead-tests", "{'module':'V0001'}", 400, "no ring fixture"),
        ("POST calibrations", "{'modules':['V0001'],'loadOhm':[100]}", 400, "'loadOhm'"),
        ("POST calibrations", "{'modules':['V0001'],'loadsOhm':[1]}", 400, "The load must be"),
        ("POST meters/sweeps", "{'levelV':1,'level':0.01}", 400, "'level'"),
    ];

    [Fact]
    public async Task A_faulty_request_for_current_is_refused_by_its_key_and_audited_once()
    {
        await using var running = await RunningLab.StartAsync();
        using var script = running.Dashboard.Client(Roles.Operator);
        List<string> told = [];

        foreach (var (route, body, status, cause) in Refused)
        {
            using var answer = await SendAsync(script, route, body);
            told.Add((await answer.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("detail").GetString()!);
            Assert.Equal((cause, status), (cause, (int)answer.StatusCode));
            Assert.Contains(cause, told[^1]);
            Assert.False(running.Rack.Modules[0].Output.IsOn);
        }

        await Eventually.Holds(() => running.Lab.Audit.WaitingCount == 0);
        var logged = running.Dashboard.Get<AuditReader>().Read(Actor.CommandLine, new(Action: "run.refuse"), 100).Entries
            .Reverse().ToList();
        Assert.Equal(told, logged.Select(entry => entry.Summary.Split(". ", 2)[1]));
        Assert.Contains("current", JsonElement.Parse(logged[0].Details).GetProperty("body").GetString());
    }

    [Fact]
    public async Task A_default_current_is_in_the_reply_and_a_waveform_may_have_lines_below_the_least_current()
    {
        await using var running = await RunningLab.StartAsync();
        using var script = running.Dashboard.Client(Roles.Operator);
        async Task<JsonElement> StartAsync(string excitation)
        {
            using var answer = await SendAsync(script, "POST runs", Site(excitation));
            Assert.True(answer.IsSuccessStatusCode, await answer.Content.ReadAsStringAsync());
            await running.Lab.Experiment.FinishAsync(new Actor(running.Lab.Experiment.Run!.Operator, Roles.Operator));
            return (await answer.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("sites")[0];
        }

        var sweep = await StartAsync("'sweep':{'fromHz':1e4,'toHz':2e5,'points':2}");
        var chirp = await StartAsync("'waveform':{'kind':'sineChirp','currentA':5e-9}");

        static IEnumerable<double> Currents(JsonElement site) =>
            site.GetProperty("tones").EnumerateArray().Select(tone => tone.GetProperty("currentA").GetDouble());
        Assert.Equal([50, 500], Currents(sweep).Select(amperes => Math.Round(amperes * 1e6, 6)));
        Assert.InRange(Currents(chirp).Min(), 1e-12, 0.9e-9);
    }

    [Fact]
    public async Task Other_routes_do_their_work_and_name_the_keys_that_they_ignored()
    {
        await using var running = await RunningLab.StartAsync();
        using var script = running.Dashboard.Client(Roles.Operator);
        async Task<string> ExpectAsync(string route, string body, params string[] ignored)
        {
            using var answer = await SendAsync(script, route, body);
            var reply = await answer.Content.ReadAsStringAsync();
            Assert.True(answer.IsSuccessStatusCode, reply);
            Assert.Equal(
                ignored.Select(Uri.EscapeDataString),
                answer.Headers.TryGetValues("BioZ-Ignored-Keys", out var header) ? header.Single().Split(", ") : []);
            Assert.Equal(
                ignored is not [] && !route.StartsWith("GET", StringComparison.Ordinal),
                reply.Contains($"\"ignoredKeys\":{JsonSerializer.Serialize(ignored)}", StringComparison.Ordinal));
            return reply;
        }

        var plan = await ExpectAsync("POST plans", "{'purpose':'chestImpedance','modules':['V0001'],'who':1}", "who");
        await ExpectAsync("POST runs", $"{plan[..^1]},'uncalibrated':true}}", "sites[0].notes", "shareOfLimit", "ignoredKeys");
        await ExpectAsync("POST recordings", "{'note':'x','subjectCode':'S1','subjectCode':'S2'}", "note", "subjectCode");
        await ExpectAsync("POST runs/current/marks?at=3", "{'text':'Cough','colour':'red'}", "colour", "at");
        await ExpectAsync("GET audit?limt=1&LIMIT=2&action=run&from=2020-01-01", "", "limt");
        await ExpectAsync("GET sessions?skip=0", "");
        await ExpectAsync("POST stop", "{'reason':'Done'}", "reason");
        await ExpectAsync("POST stop", "{");

        Assert.Equal("S2", Assert.Single(running.Lab.Sessions.List(Actor.CommandLine)).SubjectCode);
        await Eventually.Holds(() => !running.Rack.Modules[0].Output.IsOn);
    }

    [Fact]
    public async Task A_call_that_is_refused_before_it_reaches_a_module_is_audited()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        string[] record = ["record", "--module", "127.0.0.1:9", "--seconds", "1", "--data", dashboard.DataRoot];

        var outcomes = await Task.WhenAll(
            BiozProcess.RunAsync([.. record, "--tone", "0:10u"]),
            BiozProcess.RunAsync([.. record, "--excitation", "sweep:curent=10u"]),
            BiozProcess.RunAsync([.. record, "--tones", "50k:10u"]));

        Assert.Equal([3, 2, 2], outcomes.Select(outcome => outcome.ExitCode));
        var logged = dashboard.Get<AuditReader>().Read(Actor.CommandLine, new(Action: "run.refuse"), 10).Entries;
        Assert.All(["0:10u", "curent", "--tones"], word => Assert.Single(logged, entry => entry.Details.Contains(word)));
    }

    [Fact]
    public async Task A_parameter_that_cannot_be_read_is_named()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var script = dashboard.Client(Roles.Reviewer);

        using var answer = await script.GetAsync("/api/v1/audit?before=yesterday");

        Assert.Equal(HttpStatusCode.BadRequest, answer.StatusCode);
        Assert.Equal(
            "Give the parameter 'before' once, as a whole number.",
            (await answer.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("detail").GetString());
    }

    private static string Site(string fields) => $"{{'uncalibrated':true,'sites':[{{'module':'V0001',{fields}}}]}}";

    private static Task<HttpResponseMessage> SendAsync(HttpClient client, string route, string body) => client.SendAsync(
        new HttpRequestMessage(new HttpMethod(route.Split(' ')[0]), $"/api/v1/{route.Split(' ')[1]}")
        {
            // The server refuses a large body unread, which would otherwise break the connection while it is being sent.
            Headers = { ExpectContinue = true },
            Content = body == "" ? null : new StringContent(
                body.Replace('\'', '"'), Encoding.UTF8, char.IsLetter(body[0]) ? "text/plain" : "application/json"),
        });
}
