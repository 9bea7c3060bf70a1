using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator.Loads;
using BioZ.Impedance;
using BioZ.Storage.Calibrations;

namespace BioZ.Acquisition.Tests.Calibration;

public sealed class PluggedInStandardTests
{
    [Fact]
    public async Task Three_loads_hold_once_an_admin_has_approved_them()
    {
        await using var rig = await CalibrationBench.StartAsync();
        var request =
            rig.CalibrationFor(CalibrationBench.TwoTones) with { Standards = Standards.ThreeLoads([820, 22, 150], 470) };

        var record = await rig.CalibrateOnAsync(request, Resistors(22, 150, 820, 470));

        Assert.Equal((null, CalibrationStatus.AwaitingApproval), (record.Failure, record.Status));
        Assert.Empty(record.ReadResult().Resolution);
        await Assert.ThrowsAsync<InvalidRequestException>(() => rig.MeasureAsync(CalibrationBench.TwoTones));
        new CalibrationDesk(rig.Lab).History.Approve(CalibrationBench.Admin, record.Id);
        rig.AssertAccurate(await rig.MeasureAsync(CalibrationBench.TwoTones));
    }

    [Fact]
    public async Task Open_short_and_load_without_a_check_resistor_are_verified_between_their_points()
    {
        await using var rig = await CalibrationBench.StartAsync();
        var request = rig.CalibrationFor(null) with { Standards = Standards.OpenShortLoad(470) };

        var record = await rig.CalibrateOnAsync(request, VirtualLoad.Open, VirtualLoad.ShortCircuit, VirtualLoad.Resistor(470));

        var result = record.ReadResult();
        Assert.Null(record.Failure);
        Assert.NotEmpty(result.Checks);
        Assert.DoesNotContain(result.Checks, check => result.Curve.Points.Any(point => point.FrequencyHz == check.FrequencyHz));
        new CalibrationDesk(rig.Lab).History.Approve(CalibrationBench.Admin, record.Id);
        rig.AssertAccurate(await rig.MeasureAsync("1k:4u 29k:100u 243k:400u 907k:400u"));
    }

    [Theory]
    [InlineData(151.5, "not its stated value")]
    [InlineData(22, "do not read like their values")]
    public async Task A_wrong_standard_fails_with_its_cause(double pluggedInFor150, string cause)
    {
        await using var rig = await CalibrationBench.StartAsync();
        var request = rig.CalibrationFor("50k:100u") with { Standards = Standards.ThreeLoads([22, 150, 820], 470) };

        var record = await rig.CalibrateOnAsync(request, Resistors(22, pluggedInFor150, 820, 470));

        Assert.Equal(CalibrationStatus.Failed, record.Status);
        Assert.Contains(cause, record.Failure);
    }

    [Fact]
    public async Task Cancelling_at_a_prompt_stores_nothing_and_frees_the_modules()
    {
        await using var rig = await CalibrationBench.StartAsync();
        var calibrator = rig.Lab.Calibrator;
        await calibrator.StartAsync(Rig.Operator, rig.CalibrationFor(null) with { Standards = Standards.OpenShortLoad(100) });
        await Eventually.Holds(() => calibrator.Progress?.Prompt is not null);

        calibrator.Cancel(Rig.Operator);

        await Eventually.Holds(() => calibrator.Progress is null);
        Assert.Equal("Cancelled by operator-1.", calibrator.Outcome?.Interruption);
        Assert.Empty(new CalibrationDesk(rig.Lab).History.List(Rig.Reviewer));
        Assert.Null((await rig.RunAsync("50k:100u")).EndReason);
    }

    private static VirtualLoad[] Resistors(params double[] ohms) => [.. ohms.Select(VirtualLoad.Resistor)];
}
