using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Runs;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Browser;
using BioZ.SystemTests.Live;
using BioZ.Web.Calibration;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Calibration;

public sealed class CalibrationPageTests(Chromium chromium)
{
    private static readonly Tone[] Tones = [new(20e3, 50e-6), new(100e3, 300e-6), new(700e3, 300e-6)];

    [Fact]
    public async Task An_admin_approves_compares_and_retires()
    {
        await using var running = await RunningLab.StartAsync();
        await CalibrateAsync(running, 25);
        using var client = running.Dashboard.Client(Roles.Operator);
        async Task<string> FirstAsIssuedAsync() =>
            (await client.GetStringAsync("/api/v1/calibrations/1/certificate")).Split("section")[1];
        var issued = await FirstAsIssuedAsync();
        await using var tab = await running.Dashboard.OpenAsync(chromium, Roles.Admin, "/calibration");
        await tab.Field("Fixture calibrations need approval too").CheckAsync();
        await tab.Field("Days valid").FillAsync("90");
        await tab.Button("Save policy").ClickAsync();
        await tab.SeesAsync("Policy saved.");
        await CalibrateAsync(running, 35);
        await tab.SeesAsync("awaiting approval");
        await tab.SeesAsync("not covered: calibrate again");
        await tab.AssertAccessibleAsync();
        await tab.ScreenshotAsync("calibration");

        await tab.Link("No. 2").ClickAsync();
        await tab.Button("Approve").ClickAsync();
        await tab.SeesAsync("approved; decided by admin");

        // Ten degrees at the virtual module's 120 ppm, give or take a tenth.
        await tab.SeesAsync("From calibration 1 to this one, the reading of 100 Ω moved by at most 0.1");
        await tab.SeesAsync("Drift across the history");
        var sessionId = await RecordAsync(running);
        Assert.Contains("Trusted from 22.0 to 28.0", issued);
        Assert.Equal(issued, await FirstAsIssuedAsync());
        Assert.Contains(sessionId, await client.GetStringAsync("/api/v1/calibrations/1"));

        await tab.Field("Reason").FillAsync("<script>Loose</script> lead");
        await tab.Button("Retire as wrong").ClickAsync();
        await tab.SeesAsync("will be flagged: 1 so far");
        await tab.Button("Retire it").ClickAsync();
        await tab.SeesAsync("retired as wrong; decided by admin");
        await tab.SeesAsync(sessionId);
        await Assertions.Expect(tab.Page.GetByRole(AriaRole.Dialog)).ToHaveCountAsync(0);
        await tab.AssertAccessibleAsync();
        await tab.ScreenshotAsync("calibration-record");
        Assert.True(running.Lab.Sessions.Find(RunningLab.Operator, sessionId).UsedWrongCalibration);

        var download = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Link("Export certificate").ClickAsync());
        var certificate = await File.ReadAllTextAsync(await download.PathAsync());
        Assert.Contains("NOT VALID FOR USE: retired as wrong", certificate);
        Assert.Contains("It was approved by admin.", certificate);
        Assert.DoesNotMatch("<script|src=|href=", certificate);

        Assert.Contains("calibration.export", await client.GetStringAsync("/api/v1/audit?subject=calibration-2"));
        Assert.Equal(HttpStatusCode.Forbidden,
            (await client.PostAsJsonAsync("/api/v1/calibrations/1/retire", new { reason = "x" })).StatusCode);
        (await client.PostAsJsonAsync($"/api/v1/sessions/{sessionId}/recompute", new { })).EnsureSuccessStatusCode();

        // The recomputed session, and the original whose drift was fitted on this calibration.
        Assert.Equal(
            2, (await client.GetFromJsonAsync<JsonElement>("/api/v1/calibrations/1")).GetProperty("sessionIds").GetArrayLength());

        await tab.Page.GotoAsync($"{running.Dashboard.Address}sessions/{sessionId}");
        await tab.Button("Recompute as a new session").ClickAsync();
        await tab.SeesAsync($"Recomputed from session {sessionId}");
    }

    [Fact]
    public async Task A_prompt_is_shown_to_everyone_and_answered_only_by_an_operator()
    {
        await using var running = await RunningLab.StartAsync();
        await using var tab = await running.Dashboard.OpenAsync(chromium, Roles.Operator, "/calibration");
        await tab.Field("Three known loads").CheckAsync();
        await tab.Field("Small load").FillAsync("10,02");
        await tab.ScreenshotAsync("calibration-form");
        await tab.Button("Start calibration").ClickAsync();

        await using var reviewer = await running.Dashboard.OpenAsync(chromium, Roles.Reviewer, "/calibration");
        await reviewer.SeesAsync("Connect 10.02 Ω to channel 1 of V0001");
        await Assertions.Expect(reviewer.Button("It is connected")).ToHaveCountAsync(0);
        await tab.ScreenshotAsync("calibration-prompt");
        running.Rack.Modules[0].Standard = Emulator.Loads.VirtualLoad.Resistor(10.02);
        await tab.Button("It is connected").ClickAsync();
        await reviewer.SeesAsync("Connect 100 Ω");
        await tab.Button("Cancel calibration").ClickAsync();
        await reviewer.SeesAsync("did not finish. Cancelled by operator.");
    }

    [Fact]
    public async Task No_loads_mean_the_fixture_and_an_input_that_no_module_has_is_refused()
    {
        await using var running = await RunningLab.StartAsync();
        var request = new CalibrationBody(["V0001"], LoadsOhm: [], Channels: [1, 9]).ToRequest();

        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(
            () => running.Lab.Calibrator.CalibrateAsync(RunningLab.Operator, request));

        Assert.Null(request.Standards);
        Assert.Contains("input 9", refusal.Message);
    }

    private static async Task CalibrateAsync(RunningLab running, double celsius)
    {
        running.Rack.Modules[0].HoldTemperature(celsius);
        await running.Lab.Calibrator.CalibrateAsync(RunningLab.Operator, new CalibrationRequest(["V0001"]) { Tones = Tones });
    }

    private static async Task<string> RecordAsync(RunningLab running)
    {
        var experiment = running.Lab.Experiment;
        await experiment.StartAsync(RunningLab.Operator, new RunRequest([new("V0001")], Tones));
        var recording = await experiment.StartRecordingAsync(RunningLab.Operator, new SessionNotes(), TimeSpan.FromSeconds(0.1));
        var result = await recording.Completion;
        await experiment.FinishAsync(RunningLab.Operator);
        return result.SessionId;
    }
}
