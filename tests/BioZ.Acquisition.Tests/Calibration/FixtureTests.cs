using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Calibration;

public sealed class FixtureTests
{
    [Fact]
    public async Task The_whole_band_holds_at_its_ends_and_between_its_points()
    {
        const string Between = "13k:40u 29k:80u 75k:200u 243k:300u 511k:300u 749k:300u 907k:300u 971k:300u";
        await using var rig = await CalibrationBench.StartAsync();

        var record = await rig.CalibrateAsync(null);

        var result = record.ReadResult();
        Assert.Equal((CalibrationStatus.Usable, 11), (record.Status, result.Curve.RangesV.Count));
        Assert.Empty(result.Curve.Points.Select(point => point.FrequencyHz)
            .Intersect(Rig.Tones(Between).Select(tone => tone.FrequencyHz)));
        Assert.Equal([0.0999, 0.9901], result.Resolution.Select(step => Math.Round(step.TruePercent, 4)).Distinct().Order());
        Assert.All(result.Resolution, step => Assert.InRange(step.MeasuredPercent / step.TruePercent, 0.9, 1.1));
        rig.AssertAccurate(await rig.MeasureAsync(Between));
        rig.AssertAccurate(await rig.MeasureAsync("1k:7u 999k:50u"));
    }

    [Fact]
    public async Task Compensation_holds_a_tenth_of_a_percent_over_15_degrees()
    {
        await using var rig = await CalibrationBench.StartAsync();
        rig.Modules[0].HoldTemperature(25);
        await rig.CalibrateAsync(CalibrationBench.TwoTones);
        await Assert.ThrowsAsync<InvalidRequestException>(() => rig.MeasureAsync("21k:100u"));

        rig.Modules[0].HoldTemperature(40);
        var (percent, _, flags) = rig.ErrorOf(await rig.MeasureAsync(CalibrationBench.TwoTones));
        Assert.InRange(percent, 0.15, 0.21);
        Assert.True(flags.HasFlag(FrameQuality.OutsideTemperature));

        await rig.CalibrateAsync(CalibrationBench.TwoTones);
        foreach (var celsius in new[] { 25, 32 })
        {
            rig.Modules[0].HoldTemperature(celsius);
            rig.AssertAccurate(await rig.MeasureAsync(CalibrationBench.TwoTones));
        }
    }
}
