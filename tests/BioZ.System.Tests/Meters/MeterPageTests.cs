using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Browser;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Meters;

public class MeterPageTests(Chromium chromium)
{
    [Fact]
    public async Task A_discovered_meter_is_picked_confirmed_watched_and_reviewed()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        await using var meter = new MeterOnLan();
        (meter.Mock.Status, meter.Measuring) = (hertz => hertz == 100 ? 1 : 0, cancel => Task.Delay(15, cancel));
        await meter.AnnounceAsync(dashboard.MdnsPort);
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Operator, "/modules");
        await tab.SeesAsync("Keysight Technologies E4980A");
        Assert.Empty(meter.Mock.Messages);

        await tab.Button("Pick").ClickAsync();
        await tab.Field("Sweeps").FillAsync("");
        await Assertions.Expect(tab.Button("Start")).ToBeDisabledAsync();
        await tab.Page.GetByLabel("no person connected").CheckAsync();
        await tab.ScreenshotAsync("meter-set-up");
        await tab.Button("Start").ClickAsync();
        await tab.SeesAsync("Bench meter ON");
        await tab.SeesAsync("900 Ω");
        await tab.SeesAsync("Overloaded points");
        await tab.ScreenshotAsync("meter-live");
        await tab.Button("Finish after this sweep").ClickAsync();
        await tab.SeesAsync("whole sweep");
        await Assertions.Expect(tab.Button("Start")).ToBeDisabledAsync();
        await tab.AssertAccessibleAsync();
        Assert.True(meter.Mock.IsZero);

        await tab.Field("Level, in V or A rms").FillAsync("500 V");
        await tab.Page.GetByLabel("no person connected").CheckAsync();
        await tab.Button("Start").ClickAsync();
        await tab.SeesAsync("Earlier result");
        await tab.ScreenshotAsync("meter-refused");

        await tab.Link("Open session").ClickAsync();
        await tab.SeesAsync("At the cursor");
        await tab.SeesAsync("bench sample, no person connected");
        await tab.ScreenshotAsync("meter-review");
    }

    [Fact]
    public async Task A_script_sweeps_only_with_the_confirmation()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        await using var meter = new MeterOnLan();
        using var client = dashboard.Client(Roles.Operator);
        Task<HttpResponseMessage> StartAsync(bool noPersonConnected) => client.PostAsJsonAsync(
            "/api/v1/meters/sweeps",
            new
            {
                meter = meter.Address,
                noPersonConnected,
                fromHz = 1e3,
                toHz = 1e5,
                points = 3,
                levelV = 0.05,
                untilFinished = true,
            });

        Assert.False((await StartAsync(false)).IsSuccessStatusCode);
        Assert.Empty(meter.Mock.Messages);
        Assert.Equal(HttpStatusCode.Created, (await StartAsync(true)).StatusCode);
        (await client.PostAsJsonAsync("/api/v1/runs/current/marks", new { text = "saline", timeS = 0.002, durationS = 3 }))
            .EnsureSuccessStatusCode();
        (await client.PostAsync("/api/v1/meters/sweeps/current/finish", null)).EnsureSuccessStatusCode();

        var run = (await client.GetFromJsonAsync<JsonElement>("/api/v1/meters")).GetProperty("run");
        var data = await client.GetFromJsonAsync<JsonElement>($"/api/v1/sessions/{run.GetProperty("sessionId")}/data");
        var ohms = data.GetProperty("tracks")[0].GetProperty("rows")[0].GetProperty("reOhm")[1].GetDouble();
        Assert.Equal(MockE4980.TrueOhms(1e4).Real, ohms, 1e-3);
        var marks = await client.GetFromJsonAsync<JsonElement>($"/api/v1/sessions/{run.GetProperty("sessionId")}/marks");
        var mark = marks.GetProperty("marks")[0];
        Assert.Equal((0.002, 3.0), (mark.GetProperty("timeS").GetDouble(), mark.GetProperty("durationS").GetDouble()));
        var listed = (await client.GetFromJsonAsync<JsonElement>("/api/v1/sessions")).GetProperty("sessions")[0];
        Assert.Equal(
            ("complete", "finished", false),
            ($"{listed.GetProperty("state")}", $"{listed.GetProperty("ending").GetProperty("cause")}",
                listed.GetProperty("endedEarly").GetBoolean()));
    }
}
