using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using BioZ.Emulator;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Browser;
using BioZ.Web.Runs;

namespace BioZ.SystemTests.Commands;

public class ExcitationCommandTests
{
    private static readonly VirtualRackOptions FourAndOne =
        new() { FreeRunningClocks = true, Count = 2, Models = [VirtualModel.Q4, VirtualModel.M1] };

    [Fact]
    public void An_excitation_is_read_with_its_own_parameters()
    {
        Assert.Equal(
            new SteppedSweep(5e3, 500e3, 9) { CurrentA = 40e-6, Timing = new(20, 5) },
            SiteText.Parse("Sweep:from=5k, to=500kHz,points=9,current=40u,frames=20,settle=5", null).Sweep);
        Assert.Equal(
            new WaveformSpec(WaveformKind.ShortenedSum, 1e-4) { FrequencyHz = 21e3, Weights = new(2, -1, 1) },
            SiteText.Parse("shortened-sum:frequency=21k,weights=2/-1/1,current=100u", null).Waveform);
        Assert.Equal(0.3, SiteText.Parse("mls:order=7,share=0.3", null).Waveform!.Build().ShareOfLimit, 0.003);
        Assert.Equal(8 * 5, SiteText.Parse(null, "adjacent:electrodes=8").Scan!.Patterns.Count);
    }

    [Theory]
    [InlineData("", "is not an excitation")]
    [InlineData("sweep:", "is not NAME=VALUE")]
    [InlineData("sweep:to=5k,to=6k", "twice")]
    [InlineData("sweep:points=2.5", "whole number")]
    [InlineData("sweep:share=0.5,current=1u", "either")]
    [InlineData("square:order=5", "It takes current, share, frequency.")]
    [InlineData("shortened-sum:weights=1/1", "weights=2/-1/1")]
    public void A_wrong_excitation_is_refused_with_its_cure(string text, string cure) =>
        Assert.Contains(cure, Assert.Throws<FormatException>(() => SiteText.Parse(text, null)).Message);

    [Fact]
    public async Task The_commands_plan_and_record_channels_and_excitations_and_test_the_leads()
    {
        using var scratch = new ScratchFolder();
        await using var rack = await VirtualRack.StartAsync(FourAndOne);
        var (four, one) = ($"{rack.Modules[0].Address}", $"{rack.Modules[1].Address}");
        async Task<int> RecordAsync(params string[] options)
        {
            File.Delete(scratch["run.csv"]);
            await BiozProcess.JsonAsync(
                ["record", .. options, "--seconds", "0.01", "--uncalibrated",
                    "--data", scratch["data"], "--out", scratch["run.csv"]]);
            return File.ReadLines(scratch["run.csv"]).Count() - 1;
        }

        var planned = await BiozProcess.JsonAsync("plan", "--excitation", "sine-chirp");
        Assert.Equal(
            10 * planned.GetProperty("tones").GetArrayLength(), await RecordAsync("--module", one, "--excitation", "sine-chirp"));
        Assert.Equal(
            10 * 3,
            await RecordAsync(
                "--module", four, "--module", one, "--unsynchronised", "--tone", "20k:20u", "--channels", "1,3",
                "--electrodes", "1,4,2,3", "--electrodes", "13,16,14,15", "--compensate-carrier"));

        rack.Modules[0].BrokenLead = 11;
        var leads = await BiozProcess.RunAsync("leads", "--module", four, "--data", scratch["data"]);
        Assert.Equal((1, "Lead 11 is broken. Check its plug, or replace it."), (leads.ExitCode, leads.Error.Trim()));
    }

    [Fact]
    public async Task A_script_starts_a_scan_reads_its_matrix_and_tests_the_leads()
    {
        await using var rack = await VirtualRack.StartAsync(FourAndOne);
        await using var dashboard = await TestDashboard.StartAsync();
        using var client = dashboard.Client(Roles.Operator);
        var lab = dashboard.Get<Acquisition.Laboratory>();
        var module = $"{rack.Modules[0].Address}";
        lab.Modules.Watch([rack.Modules[0].Address]);
        async Task<(HttpStatusCode Status, JsonElement Body)> PostAsync(string path, object body)
        {
            using var response = await client.PostAsJsonAsync($"/api/v1/{path}", body);
            return (response.StatusCode, await response.Content.ReadFromJsonAsync<JsonElement>());
        }

        var tones = new[] { new { frequencyHz = 20e3, currentA = 50e-6 } };
        object[] wrong =
        [
            new { modules = new[] { module }, excitation = "noise" },
            new { sites = new[] { new { module, tones, scan = new { patterns = new object?[] { null } } } } },
            new { sites = new[] { new { module, sweep = new { fromHz = 5e3, toHz = 1e3 } } } },
            new { sites = new[] { new { module, tones, electrodes = new { sourcePlus = 1 } } } },
        ];
        foreach (var body in wrong)
        {
            Assert.Equal(HttpStatusCode.BadRequest, (await PostAsync("runs", body)).Status);
        }

        var started = await PostAsync(
            "runs", new { modules = new[] { module }, tones, scan = "adjacent:electrodes=4", uncalibrated = true });
        Assert.Equal(4 * 70, started.Body.GetProperty("passMs").GetInt32());
        await Eventually.Holds(() => lab.Experiment.Run!.Scans[0].Passes > 0);
        var steps = (await client.GetFromJsonAsync<JsonElement>("/api/v1/runs/current/scans"))
            .GetProperty("scans")[0].GetProperty("steps");
        Assert.Equal([1, 1, 1, 1], steps.EnumerateArray().Select(step => step.GetProperty("reOhm").GetArrayLength()));

        Assert.False((await PostAsync("lead-tests", new { module })).Status is HttpStatusCode.OK);
        lab.Interlock.Stop(Actor.CommandLine);
        Assert.True((await PostAsync("lead-tests", new { module })).Body.GetProperty("passed").GetBoolean());
    }
}
