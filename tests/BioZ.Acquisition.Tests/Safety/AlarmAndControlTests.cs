using BioZ.Acquisition.Safety;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance;
using BioZ.Storage.Accounts;

namespace BioZ.Acquisition.Tests.Safety;

[Quick]
public class AlarmAndControlTests
{
    [Fact]
    public async Task Lead_off_and_heat_raise_alarms_that_outlast_their_cause_and_a_restart_until_acknowledged()
    {
        await using var rig = await Rig.StartAsync();
        await rig.RunAsync("10k:20u");
        rig.Modules[0].IsLeadOff = true;
        await Eventually.Holds(() => rig.Lab.Alarms.Open.Count == 1);
        rig.Modules[0].HoldTemperature(85);
        await Eventually.Holds(() => rig.Lab.Alarms.Open.Count == 2);
        rig.Modules[0].IsLeadOff = false;
        rig.Modules[0].HoldTemperature(30);
        await rig.PassAsync(200);
        await rig.AuditAsync();

        var (leadOff, heat) = (rig.Lab.Alarms.Open[0], rig.Lab.Alarms.Open[1]);
        Assert.Throws<ForbiddenException>(() => rig.Lab.Alarms.Acknowledge(Rig.Reviewer, leadOff.Id));
        rig.Lab.Alarms.Acknowledge(Rig.Operator, leadOff.Id);
        await using var restarted = new Laboratory(rig.Folder, rig.Lab.Audit, TimeProvider.System);

        Assert.Contains("lead is off at V0001", leadOff.Text);
        Assert.Contains("°C", heat.Text);
        Assert.Equal([heat.Id, heat.Id], rig.Lab.Alarms.Open.Concat(restarted.Alarms.Open).Select(alarm => alarm.Id));
    }

    [Fact]
    public async Task Control_is_asked_for_handed_over_or_taken_with_a_reason_and_each_is_logged()
    {
        await using var rig = await Rig.StartAsync();
        var (first, second, control) = (Rig.Operator, new Actor("operator-2", Roles.Operator), rig.Lab.Control);
        await rig.RunAsync("10k:20u");

        await Assert.ThrowsAsync<ControlConflictException>(() => rig.Lab.Experiment.ChangeAsync(second, rig.Request("10k:30u")));
        Assert.Throws<InvalidRequestException>(() => control.HandOver(first, second.Name));
        Assert.Throws<ForbiddenException>(() => control.Request(Rig.Reviewer));
        control.Request(second);
        control.HandOver(first, second.Name);
        await rig.Lab.Experiment.ChangeAsync(second, rig.Request("10k:30u"));
        Assert.Throws<InvalidRequestException>(() => control.Take(first, " "));
        control.Take(first, "left the room");

        Assert.Equal((first.Name, 30e-6), (control.Status.Holder, rig.Modules[0].Output.Tones[0].CurrentA));
        var log = (await rig.AuditAsync()).FindAll(entry => entry.Action.StartsWith("control.", StringComparison.Ordinal));
        Assert.Equal(
            ["operator-1 control.take", "operator-2 control.request", "operator-1 control.hand-over", "operator-1 control.take"],
            log.Select(entry => $"{entry.Actor} {entry.Action}"));
        Assert.EndsWith("left the room", log[^1].Summary);
    }
}
