using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Live;

namespace BioZ.SystemTests.Setup;

public sealed class ProtocolCommandTests
{
    [Fact]
    public async Task A_proposal_saved_over_HTTP_is_recorded_from_its_file()
    {
        using var scratch = new ScratchFolder();
        await using var running = await RunningLab.StartAsync();
        using var client = running.Dashboard.Client(Roles.Operator);
        using var reviewer = running.Dashboard.Client(Roles.Reviewer);
        var proposed =
            await client.PostAsJsonAsync("/api/v1/plans", new { purpose = "chestImpedance", modules = new[] { "V0001" } });
        var tones = (await proposed.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("sites")[0].GetProperty("tones");
        var check = await client.PostAsJsonAsync(
            "/api/v1/contact-checks", new { modules = new[] { "V0001" }, tones, uncalibrated = true });
        Assert.Empty((await check.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("inputs")[0].GetProperty("advice")
            .EnumerateArray());

        var protocol = new
        {
            biozProtocol = 1,
            name = "Chest",
            modules = new[] { new { site = "Thorax", inputs = new[] { new { tones } } } }
        };
        Assert.Equal(HttpStatusCode.Forbidden, (await reviewer.PostAsJsonAsync("/api/v1/protocols", protocol)).StatusCode);
        (await client.PostAsJsonAsync("/api/v1/protocols", protocol)).EnsureSuccessStatusCode();
        await File.WriteAllBytesAsync(scratch["chest.json"], await reviewer.GetByteArrayAsync("/api/v1/protocols/1"));
        string[] call =
        [
            "record", "--protocol", scratch["chest.json"], "--module", running.Rack.Modules[0].Address.ToString(),
            "--seconds", "0.2", "--uncalibrated", "--data", running.Dashboard.DataRoot,
        ];

        var id = (await BiozProcess.JsonAsync(call)).GetProperty("sessionId").GetString()!;

        using var session = running.Lab.Sessions.Open(RunningLab.Operator, id);
        var tone = Assert.Single(Assert.Single(session.Tracks).Tones);
        Assert.Equal(("Chest v1", "Thorax"), (session.Header.Notes.Protocol, session.Header.Modules[0].Site));
        Assert.Equal((50e3, 400e-6), (tone.FrequencyHz, tone.CurrentA));
        Assert.Equal(2, (await BiozProcess.RunAsync([.. call, "--tone", "50k:1u"])).ExitCode);
    }

    [Fact]
    public async Task Planning_a_protocol_counts_its_waveform_beside_its_tones()
    {
        using var scratch = new ScratchFolder();
        await File.WriteAllTextAsync(scratch["two.json"], """
            { "biozProtocol": 1, "name": "Two", "modules": [
              { "inputs": [{ "waveform": { "kind": "square", "frequencyHz": 101000, "currentA": 4e-4 } }] },
              { "inputs": [{ "tones": [{ "frequencyHz": 10000, "currentA": 3e-5 }] }] }] }
            """);

        var plan = await BiozProcess.JsonAsync("plan", "--protocol", scratch["two.json"]);

        Assert.Equal(0.5, plan.GetProperty("shareOfLimit").GetDouble(), 5);
        Assert.Equal(5, plan.GetProperty("inputs")[0].GetProperty("tones").GetArrayLength());
    }
}
