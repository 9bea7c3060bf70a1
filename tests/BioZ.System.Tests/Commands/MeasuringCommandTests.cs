using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using BioZ.Acquisition;
using BioZ.Emulator;
using BioZ.Emulator.Loads;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Browser;

namespace BioZ.SystemTests.Commands;

public sealed class MeasuringCommandTests : IAsyncLifetime
{
    private readonly ScratchFolder _scratch = new();
    private VirtualRack _rack = null!;

    private VirtualModule Module => _rack.Modules[0];

    public async ValueTask InitializeAsync() => _rack = await VirtualRack.StartAsync(
        new VirtualRackOptions { FreeRunningClocks = true, Load = _ => VirtualLoad.Resistor(330) });

    public async ValueTask DisposeAsync()
    {
        await _rack.DisposeAsync();
        _scratch.Dispose();
    }

    [Theory]
    [InlineData("50k:300u", "51k:300u", 0, "\"allowed\":true,\"shareOfLimit\":0.840")]
    [InlineData("1k:8u", "10k:80u", 3, "\"allowed\":false,\"shareOfLimit\":1.131")]
    [InlineData("1k:8u", "10k:NaN", 2, "is not a number")]
    public async Task Plan_gives_the_share_and_the_exit_status(string one, string other, int status, string expected)
    {
        var outcome = await BiozProcess.RunAsync("plan", "--tone", one, "--tone", other, "--json");

        Assert.Equal(status, outcome.ExitCode);
        Assert.Contains(expected, outcome.Output + outcome.Error);
    }

    [Fact]
    public async Task Record_needs_a_calibration_and_then_writes_exactly_its_frames()
    {
        string[] record = ["record", .. SetUp(_scratch["data"]), "--seconds", "0.25", "--out", _scratch["run.csv"]];
        var refused = await BiozProcess.RunAsync(record);
        await BiozProcess.JsonAsync(["calibrate", .. SetUp(_scratch["data"])]);
        var result = await BiozProcess.JsonAsync(record);

        Assert.Equal((2, true), (refused.ExitCode, refused.Error.Contains("no valid calibration", StringComparison.Ordinal)));
        Assert.Equal(0, result.GetProperty("lostFrames").GetInt32());
        var rows = File.ReadLines(_scratch["run.csv"]).Select(line => line.Split(',')).ToList();
        var ohms = rows.Skip(1).Select(row => double.Parse(row[Array.IndexOf(rows[0], "re_ohm")], CultureInfo.InvariantCulture))
            .ToList();
        Assert.Equal(250, ohms.Count);
        Assert.Equal(330, ohms.Average(), 0.33);
        Assert.Equal((false, "NONE"), (Module.Output.IsOn, Module.Output.Trip));
    }

    [Theory]
    [InlineData("STOP", "WDOG", "interrupted")]
    [InlineData("KILL", "LINK", "interrupted")]
    [InlineData("TERM", "NONE", "complete")]
    public async Task A_frozen_killed_or_ended_host_leaves_the_current_off_and_its_session_listed(
        string signal, string trip, string state)
    {
        using (var host = await StartRecordingAsync(_scratch["data"]))
        {
            await Process.Start(Needs.Program("kill"), [$"-{signal}", $"{host.Process.Id}"]).WaitForExitAsync();
            await Eventually.Holds(() => !Module.Output.IsOn);
            Assert.Equal(trip, Module.Output.Trip);
            await (signal == "STOP" ? Task.CompletedTask : host.FinishAsync());
        }

        Assert.Equal(state, (await NewestSessionAsync(_scratch["data"])).GetProperty("state").GetString());
    }

    [Fact]
    public async Task A_host_that_was_frozen_names_itself_as_the_cause_and_not_the_module()
    {
        using var host = await StartRecordingAsync(_scratch["data"]);

        await Process.Start(Needs.Program("kill"), ["-STOP", $"{host.Process.Id}"]).WaitForExitAsync();
        await Task.Delay(TimeSpan.FromSeconds(3));
        await Process.Start(Needs.Program("kill"), ["-CONT", $"{host.Process.Id}"]).WaitForExitAsync();

        Assert.Matches(@"Warning: The BioZ host stood still for \d+\.\d s", (await host.FinishAsync()).Error);
        var ending = (await NewestSessionAsync(_scratch["data"])).GetProperty("ending");
        Assert.Equal("hostStalled", ending.GetProperty("cause").GetString());
    }

    [Fact]
    public async Task A_server_shows_the_current_and_alarms_of_a_command_beside_it_and_stops_it()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var command = await StartRecordingAsync(dashboard.DataRoot);
        var interlock = dashboard.Get<Laboratory>().Interlock;
        await Eventually.Holds(() => interlock.Status().OnElsewhere is ["V0001"]);

        Module.IsLeadOff = true;
        await Eventually.Holds(() => command.ErrorsSoFar.Contains("lead is off at V0001", StringComparison.Ordinal));
        await Eventually.Holds(() => dashboard.Get<Laboratory>().Alarms.Open
            .Exists(alarm => alarm.Text.Contains("lead is off at V0001", StringComparison.Ordinal)));

        interlock.Stop(new Actor("reviewer", Roles.Reviewer));

        Assert.Equal((1, "STOP"), ((await command.FinishAsync()).ExitCode, Module.Output.Trip));
    }

    [Fact]
    public async Task The_stop_command_ends_a_recording_on_its_data_folder()
    {
        using var command = await StartRecordingAsync(_scratch["data"]);

        var stop = await BiozProcess.JsonAsync("stop", "--data", _scratch["data"]);

        Assert.Equal((0, false), (stop.GetProperty("unconfirmed").GetArrayLength(), Module.Output.IsOn));
        Assert.Contains("STOP was given", (await command.FinishAsync()).Error);
    }

    private static async Task<JsonElement> NewestSessionAsync(string data) =>
        (await BiozProcess.JsonAsync("sessions", "list", "--data", data)).GetProperty("sessions")[0];

    private string[] SetUp(string data) => ["--module", Module.Address.ToString(), "--tone", "50k:100u", "--data", data];

    private async Task<BiozProcess> StartRecordingAsync(string data)
    {
        var host = BiozProcess.Start(["record", .. SetUp(data), "--seconds", "120", "--uncalibrated"]);
        await Eventually.Holds(() => Module.Output.IsOn);
        await Eventually.Holds(async () =>
            (await BiozProcess.JsonAsync("sessions", "list", "--data", data)).GetProperty("sessions").GetArrayLength() == 1);
        return host;
    }
}
