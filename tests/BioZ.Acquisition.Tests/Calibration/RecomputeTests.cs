using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Calibration;

public sealed class RecomputeTests
{
    private const string Tones = CalibrationBench.TwoTones;

    [Fact]
    public async Task A_later_calibration_gives_a_true_view_and_leaves_the_original()
    {
        await using var rig = await CalibrationBench.StartAsync();
        var recomputer = new SessionRecomputer(rig.Folder, rig.Lab.Sessions, rig.Lab.Audit, TimeProvider.System);
        rig.Modules[0].HoldTemperature(20);
        var cold = await rig.CalibrateAsync(Tones);
        rig.Modules[0].HoldTemperature(45);
        var (drifted, raw) = (await rig.MeasureAsync(Tones), await rig.MeasureAsync(Tones, uncalibrated: true));
        var before = rig.ErrorOf(drifted);
        Assert.InRange(before.Percent, 0.2, 0.4);
        Assert.Throws<InvalidRequestException>(() => recomputer.Recompute(Rig.Operator, drifted, []));
        var warm = await rig.CalibrateAsync(Tones);

        var views = new[] { drifted, raw }.Select(id => recomputer.Recompute(Rig.Operator, id, [warm.Id])).ToList();

        views.ForEach(rig.AssertAccurate);
        Assert.Equal(before, rig.ErrorOf(drifted));
        using var view = rig.Lab.Sessions.Open(Rig.Reviewer, views[1]);
        Assert.Equal((raw, false, 0.5), (view.Header.RecomputedFrom, view.Header.IsUncalibrated, view.DurationS()));
        Assert.Equal(warm.Id, Assert.Single(view.Calibrations()).Id);
        var history = new CalibrationDesk(rig.Lab).History;
        Assert.Equal(views.Order(), history.SessionsUsing(Rig.Reviewer, warm.Id).Select(session => session.Id).Order());
        var coldUses = history.Uses(Rig.Reviewer, cold.Id).ToLookup(use => use.IsForDriftOnly, use => use.Session.Id);
        Assert.Equal([drifted], coldUses[false]);
        Assert.Equal(views.Order(), coldUses[true].Order());
        Assert.Throws<InvalidRequestException>(() => recomputer.Recompute(Rig.Operator, raw, [warm.Id, 99]));
        Assert.Throws<ForbiddenException>(() => recomputer.Recompute(Rig.Reviewer, raw, []));
    }

    [Fact]
    public async Task Retiring_as_wrong_during_a_recording_alarms_and_flags_it_without_ending_it()
    {
        await using var rig = await CalibrationBench.StartAsync();
        var record = await rig.CalibrateAsync("50k:100u");
        var run = await rig.Lab.Experiment.StartAsync(Rig.Operator, rig.Request("50k:100u") with { Uncalibrated = false });
        await rig.RecordAsync();

        new CalibrationDesk(rig.Lab).Retire(CalibrationBench.Admin, record.Id, "Fixture damaged", asWrong: true);

        await rig.PassAsync(100);
        var result = await rig.Lab.Experiment.StopRecordingAsync(Rig.Operator);
        Assert.Null(run.EndReason);
        Assert.Contains("Fixture damaged", Assert.Single(rig.Lab.Alarms.Open).Text);
        Assert.Contains(
            "retired as wrong", Assert.Single(rig.Read(result).Events, each => each.Kind == SessionEventKind.Alarm).Text);
        Assert.True(rig.Lab.Sessions.Find(Rig.Reviewer, result.SessionId).UsedWrongCalibration);
    }
}
