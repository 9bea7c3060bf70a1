using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Safety;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance;
using BioZ.Lxi.Scpi;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Safety;

[Quick]
public class StopTests
{
    [Fact]
    public async Task Stop_waits_for_neither_the_database_nor_a_silent_module_and_is_logged_later()
    {
        await using var rig = await Rig.StartAsync(count: 2, throughProxies: true);
        var run = await rig.RunAsync("10k:20u", "11k:20u");
        rig.Proxies[0].IsCut = true;

        using (rig.LockDatabase())
        {
            rig.Lab.Interlock.Stop(Rig.Reviewer);
            await Eventually.Holds(() => !rig.Modules[1].Output.IsOn);

            // Switched off by command, while both obstacles still stand: its watchdog would have left a trip.
            Assert.Equal("NONE", rig.Modules[1].Output.Trip);
            Assert.NotEqual(0, rig.Lab.Audit.WaitingCount);
        }

        var entry = Assert.Single(await rig.AuditAsync(), each => each.Action == "run.stop");
        Assert.Equal((Rig.Reviewer.Name, run.Id), (entry.Actor, entry.Subject));
        Assert.Throws<ForbiddenException>(() => rig.Lab.Interlock.Stop(new Actor("disabled", Roles.None)));
    }

    [Fact]
    public async Task Stop_ends_a_start_that_was_asked_for_before_it_and_was_still_waiting()
    {
        await using var rig = await Rig.StartAsync();
        var waited = new TaskCompletionSource();
        var starting = rig.Lab.Interlock.LogRefusalAsync(Rig.Operator, "start", null, async stops =>
        {
            await waited.Task;
            return await rig.Lab.Interlock.BeginAsync("late", stops);
        });

        rig.Lab.Interlock.Stop(Rig.Reviewer);
        waited.SetResult();

        await using var excitation = await starting;
        Assert.Equal("STOP was given while it was starting.", excitation.Ending?.Reason);
    }

    [Fact]
    public async Task A_stop_from_outside_reaches_its_modules_even_if_its_data_folder_cannot_be_written()
    {
        await using var rig = await Rig.StartAsync();
        var run = await rig.RunAsync("10k:20u");
        using var broken = new ScratchFolder();
        Directory.CreateDirectory(Path.Combine(broken.Path, "excitation.stop"));

        await Assert.ThrowsAnyAsync<SystemException>(() => OutsideStop.GiveAsync(broken.Path, [rig.Modules[0].Address]));

        Assert.Equal((false, "STOP"), (rig.Modules[0].Output.IsOn, rig.Modules[0].Output.Trip));
        await run.Completion;
    }

    [Fact]
    public async Task Stop_keeps_every_frame_that_had_current_and_completes_the_session()
    {
        await using var rig = await Rig.StartAsync();
        var run = await rig.RunAsync("10k:20u");
        var recording = await rig.RecordAsync();
        await rig.PassAsync(200);

        rig.Lab.Interlock.Stop(Rig.Reviewer);
        var result = await recording.Completion;

        var frames = Assert.Single(rig.Read(result).Rows).Select(row => row.Frame).ToList();
        Assert.Equal(run.Tracks[0].EndRow - recording.Recorder.StartFrame, frames.Count);
        Assert.Equal(
            (0, SessionState.Complete), (result.LostFrames, rig.Lab.Sessions.Find(Rig.Reviewer, result.SessionId).State));
    }

    [Theory]
    [InlineData(true, 3)]
    [InlineData(false, 1)]
    public async Task Stop_ends_a_calibration_or_a_range_search_for_good(bool isCalibration, int afterSwitchOns)
    {
        await using var rig = await Rig.StartAsync();
        var witness = new OutputWitness(rig.Modules);
        var stopped = 0;
        rig.Modules[0].OutputChanged += _ =>
        {
            if (witness.SwitchOns == afterSwitchOns && Interlocked.Exchange(ref stopped, 1) == 0)
            {
                rig.Lab.Interlock.Stop(Rig.Reviewer);
            }
        };

        var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(
            () => isCalibration
                ? rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, new CalibrationRequest(["V0001"]))
                : rig.RunAsync("10k:20u"));

        Assert.Contains("Stopped by reviewer-1", refusal.Message);
        Assert.Equal((afterSwitchOns, false), (witness.SwitchOns, rig.Modules[0].Output.IsOn));
    }

    [Fact]
    public async Task Another_program_switching_one_module_off_ends_the_whole_run()
    {
        await using var rig = await Rig.StartAsync(count: 2);
        var run = await rig.RunAsync("10k:20u", "11k:20u");
        using var stranger = new ScpiClient(rig.Modules[0].Address, TimeSpan.FromSeconds(20));

        await stranger.QueryAsync("OUTP OFF;*OPC?");
        await run.Completion;

        Assert.False(rig.Modules[1].Output.IsOn);
        Assert.Contains(await rig.AuditAsync(), entry =>
            entry is { Action: "run.trip", Summary: "V0001 was switched off by another program." });
    }

    [Fact]
    public async Task The_watchdog_is_not_fed_while_samples_are_not_moving()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        var run = await rig.RunAsync("10k:20u");

        rig.Proxies[0].EditPacket = _ => [];
        await run.Completion;

        Assert.Equal((false, "WDOG"), (rig.Modules[0].Output.IsOn, rig.Modules[0].Output.Trip));
        Assert.Contains("watchdog", Assert.Single(rig.Lab.Alarms.Open).Text);
    }

    [Fact]
    public async Task A_cut_link_switches_the_module_off_shows_as_unknown_and_never_restarts_by_itself()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        var run = await rig.RunAsync("10k:20u");
        var witness = new OutputWitness(rig.Modules);

        rig.Proxies[0].IsCut = true;
        await run.Completion;
        Assert.Equal((false, "WDOG"), (rig.Modules[0].Output.IsOn, rig.Modules[0].Output.Trip));
        Assert.Equal(["V0001"], rig.Lab.Interlock.Status().Unknown);
        Assert.Equal(0.2, rig.Lab.Interlock.Status().ShareOfLimit, 6);

        rig.Proxies[0].IsCut = false;
        await Eventually.Holds(() => rig.Lab.Interlock.Status() is { Unknown: [], On: [], ShareOfLimit: 0 });
        Assert.Equal(0, witness.SwitchOns);
    }
}
