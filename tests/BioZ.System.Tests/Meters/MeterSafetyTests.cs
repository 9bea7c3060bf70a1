using System.Numerics;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Emulator;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Lxi.Scpi;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Meters;

public sealed class MeterSafetyTests : MeterBench
{
    [Fact]
    public async Task The_meter_gets_no_command_without_the_role_control_and_confirmation()
    {
        await Assert.ThrowsAsync<ForbiddenException>(() => Lab.Meters.PickAsync(Reviewer, Meter.Address));
        await Assert.ThrowsAsync<ForbiddenException>(() => Lab.Meters.StartAsync(Reviewer, Meter.Request()));
        await Assert.ThrowsAsync<SafetyRefusalException>(() => SweepAsync(Meter.Request() with { NoPersonConnected = false }));
        await Assert.ThrowsAsync<ControlConflictException>(() =>
            Lab.Meters.StartAsync(new Actor("operator-2", Roles.Operator), Meter.Request()));

        Assert.Empty(Meter.Mock.Messages);
        Assert.Equal(3, (await AuditAsync()).Count(entry => entry.Action == "run.refuse"));
    }

    [Fact]
    public async Task A_meter_and_a_module_never_run_together()
    {
        await using var rack = await VirtualRack.StartAsync(new VirtualRackOptions { FreeRunningClocks = true });
        var run = await WatchAsync(rack);
        await Lab.Experiment.StartAsync(Operator, run);
        await Assert.ThrowsAsync<SafetyRefusalException>(() => SweepAsync(Meter.Request()));
        Assert.Empty(Meter.Mock.Messages);
        await Lab.Experiment.FinishAsync(Operator);

        var sweeps = await Lab.Meters.StartAsync(Operator, Meter.Request(sweeps: null));
        await Assert.ThrowsAsync<SafetyRefusalException>(() => Lab.Experiment.StartAsync(Operator, run));

        using var otherProgram = new ScpiClient(rack.Modules[0].Address, TimeSpan.FromSeconds(20));
        await otherProgram.QueryAsync("*RST;:OUTP:PROT:CLE;:OUTP:PROT:WDOG 5;:SOUR:TONE 50000,1e-4,0;:OUTP ON;*OPC?");
        await Lab.Modules.RefreshAsync();
        Assert.Contains("never runs beside a module", (await sweeps.Completion).Failure);
        Assert.True(Meter.Mock.IsZero);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Stop_and_shutdown_zero_even_a_hung_meter_and_keep_the_points_so_far(bool isStop)
    {
        var hung = Meter.HangAtAsync(1e4);
        var run = await Lab.Meters.StartAsync(Operator, Meter.Request());
        await hung;
        Assert.Equal((0.05, OutputState.On), (Meter.Mock.Level, Lab.Interlock.Status().Meter?.State));

        if (isStop)
        {
            Lab.Interlock.Stop(Reviewer);
        }

        await (isStop ? run.Completion : Lab.DisposeAsync().AsTask());

        Assert.True(Meter.Mock.IsZero);
        Assert.Null(Lab.Interlock.Status().Meter);
        var row = Assert.Single(Stored(run.SessionId).Rows);
        Assert.Equal((FrameQuality.Incomplete, 4), (row.Quality, row.Ohms.Count(Complex.IsFinite)));
        var session = Lab.Sessions.Find(Reviewer, run.SessionId);
        Assert.Equal((SessionState.Complete, true), (session.State, session.EndedEarly));
        Assert.Equal(
            isStop ? (EndCause.Stop, "reviewer-1") : (EndCause.Shutdown, "(system)"),
            (session.Ending!.Cause, (await AuditAsync()).Single(entry => entry.Action == "session.complete").Actor));
    }

    [Fact]
    public async Task A_meter_that_never_confirmed_zero_blocks_every_start_until_someone_vouches_for_it()
    {
        Meter.Measuring = _ => Task.FromResult(Meter.IsUnplugged = true);

        var result = await SweepAsync(Meter.Request());

        Assert.Contains("did not confirm zero", result.Failure);
        Assert.Contains(Lab.Alarms.Open, alarm => alarm.Text.Contains("by hand", StringComparison.Ordinal));
        Assert.Equal(OutputState.Unknown, Lab.Interlock.Status().Meter?.State);
        await Assert.ThrowsAsync<SafetyRefusalException>(() => Lab.Interlock.BeginAsync("any", default));

        // Its address passes to another meter, which STOP must leave alone.
        (Meter.IsUnplugged, Meter.Mock) = (false, new MockE4980("Keysight Technologies,E4980A,MY0002,B.07.05", "0", 2e6));
        Lab.Interlock.Stop(Reviewer);
        await Lab.Interlock.MeterStopped;
        Assert.Equal((1, OutputState.Unknown), (Meter.Mock.Level, Lab.Interlock.Status().Meter?.State));

        Assert.Throws<ForbiddenException>(() => Lab.Meters.Forget(Reviewer));
        Lab.Meters.Forget(Operator);
        Meter.Measuring = _ => Task.CompletedTask;
        Assert.Null((await SweepAsync(Meter.Request())).Failure);
        Assert.Contains(await AuditAsync(), entry => entry.Action == "meter.forget");
    }

    [Fact]
    public async Task A_commands_meter_shows_and_excludes_modules_even_after_a_kill_until_stop_zeroes_it()
    {
        await using var rack = await VirtualRack.StartAsync(new VirtualRackOptions { FreeRunningClocks = true });
        var run = await WatchAsync(rack);
        var hung = Meter.HangAtAsync(1e4);
        using (BiozProcess.Start(Command("--no-person-connected")))
        {
            await hung;
            await Eventually.Holds(() => Lab.Interlock.Status().Meter?.State == OutputState.OnElsewhere);
            await Assert.ThrowsAsync<SafetyRefusalException>(() => Lab.Experiment.StartAsync(Operator, run));
        }

        await Eventually.Holds(() => Lab.Interlock.Status().Meter?.State == OutputState.Unknown);
        var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(() => Lab.Experiment.StartAsync(Operator, run));
        Assert.Contains("E4980A MY0001", refusal.Message);
        Assert.False(Meter.Mock.IsZero);

        Meter.IsUnplugged = true;
        Assert.Equal(1, (await BiozProcess.RunAsync("stop", "--data", Lab.Folder.Root)).ExitCode);
        Meter.IsUnplugged = false;
        Assert.Equal(0, (await BiozProcess.RunAsync("stop", "--data", Lab.Folder.Root)).ExitCode);

        Assert.True(Meter.Mock.IsZero);
        await Lab.Experiment.StartAsync(Operator, run);
    }

    [Fact]
    public async Task The_command_sweeps_and_exports()
    {
        var result = await BiozProcess.JsonAsync(Command("--no-person-connected", "--speed", "fast", "--out", Scratch["a.csv"]));

        Assert.Equal((1, "SHOR,1"), (result.GetProperty("sweeps").GetInt32(), Meter.Mock.Aperture));
        Assert.Equal(10, File.ReadAllLines(Scratch["a.csv"]).Length);
    }

    private string[] Command(params string[] more) =>
        ["meter", "sweep", Meter.Address, "--from", "100", "--to", "1M", "--points", "9", "--level", "50mV", "--data",
            Lab.Folder.Root, .. more];

    private async Task<RunRequest> WatchAsync(VirtualRack rack)
    {
        Lab.Modules.Watch([rack.Modules[0].Address]);
        await Eventually.Holds(() => Lab.Modules.List(Operator) is [{ IsReachable: true }]);
        return new RunRequest([new SiteRequest($"{rack.Modules[0].Address}")], [Tone.Parse("50k:100u")]) { Uncalibrated = true };
    }
}
