using System.Numerics;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Calibrations;
using MathNet.Numerics.Statistics;

namespace BioZ.Acquisition.Calibration;

/// <summary>The steps of one input's calibration: three standards, every range, verification, resolution.</summary>
/// <param name="connect">Completes when that load is on the input.</param>
/// <param name="stepDone">Told what each step measured.</param>
internal sealed class CalibrationProcedure(
    CalibrationPlan plan, StandardProbe probe, Func<Standard, Task> connect, Action<string> stepDone)
{
    private readonly double[] _rangesV = plan.Module.RangesV(plan.Channel);
    private readonly Standard[] _standards = [.. plan.Standards.Ohms.Select(ohms => new Standard(ohms))];

    public async Task<CalibrationResult> RunAsync()
    {
        var onStandards = plan.FitBatches.Select(_ => new List<Readings>()).ToList();
        foreach (var standard in _standards)
        {
            await connect(standard);
            foreach (var (batch, readings) in plan.FitBatches.Zip(onStandards))
            {
                readings.Add(await probe.MeasureAsync(standard, batch));
                stepDone($"measuring {standard}");
            }
        }

        List<CalibrationPoint> points = [];
        foreach (var readings in onStandards)
        {
            points.AddRange(Fit(readings, await CompareRangesAsync(readings[^1])));
        }

        var curve = new CalibrationCurve(_rangesV, [.. points.OrderBy(point => point.FrequencyHz)]);
        var check = plan.Standards.CheckOhms is { } checkOhms ? new Standard(checkOhms) : _standards[^1];
        var verifiedOn = plan.Standards.CheckOhms is null
            ? $"{check}, at frequencies not used for the fit"
            : $"the check resistor of {check}";
        var source = plan.Standards.Method == CalibrationMethod.Fixture ? "the module's fixture" : "plugged-in standards";
        return new CalibrationResult(
            curve, $"{source}: {string.Join(", ", _standards.AsEnumerable())}", verifiedOn, await VerifyAsync(curve, check),
            await TestResolutionAsync(curve));
    }

    private static IEnumerable<double> Magnitudes(CalibrationCurve curve, Readings readings, int tone)
    {
        var correction = curve.At(readings.Tones[tone].FrequencyHz, readings.RangeV);
        return readings.FramesOhms.Select(frame => correction.ImpedanceOf(frame[tone]).Magnitude);
    }

    private async Task<List<Readings>> CompareRangesAsync(Readings onLastStandard)
    {
        List<Readings> onRanges = [];
        foreach (var rangeV in _rangesV)
        {
            onRanges.Add(await probe.RemeasureAsync(_standards[^1], onLastStandard, rangeV));
            stepDone("comparing the ranges");
        }

        return onRanges;
    }

    private IEnumerable<CalibrationPoint> Fit(List<Readings> onStandards, List<Readings> onRanges) =>
        onStandards[0].Tones.Select((tone, index) =>
        {
            List<Complex> gains = [.. onRanges.Select(readings => readings.MeanOhms(index) / onRanges[^1].MeanOhms(index))];
            Complex OnLargestRange(Readings readings) =>
                readings.MeanOhms(index) / gains[_rangesV.Index().MinBy(range => Math.Abs(range.Item - readings.RangeV)).Index];
            var correction = Correction.FromStandards(
                [.. _standards.Zip(onStandards, (standard, readings) => (standard.Impedance, OnLargestRange(readings)))]);
            return new CalibrationPoint(tone.FrequencyHz, plan.GridHz.Contains(tone.FrequencyHz), correction, gains);
        });

    private async Task<List<CalibrationCheck>> VerifyAsync(CalibrationCurve curve, Standard check)
    {
        if (check != _standards[^1])
        {
            await connect(check);
        }

        List<CalibrationCheck> checks = [];
        foreach (var batch in plan.CheckBatches)
        {
            var readings = await probe.MeasureAsync(check, batch);
            checks.AddRange(readings.Tones.Select((tone, index) =>
            {
                var (before, correction) = (readings.MeanOhms(index), curve.At(tone.FrequencyHz, readings.RangeV));
                var after = correction.ImpedanceOf(before);
                var noiseOhms = (correction.ImpedanceOf(before + readings.NoiseOhms(index)) - after).Magnitude;
                return new CalibrationCheck(tone.FrequencyHz, check.Impedance!.Value, before, after, noiseOhms);
            }));
            stepDone("verifying");
        }

        return [.. checks.OrderBy(each => each.FrequencyHz)];
    }

    private async Task<List<ResolutionCheck>> TestResolutionAsync(CalibrationCurve curve)
    {
        List<ResolutionCheck> checks = [];
        foreach (var ratio in plan.Modulations)
        {
            var readings = await probe.MeasureAsync(_standards[1], plan.FitBatches.MaxBy(batch => batch[^1].FrequencyHz)!, ratio);
            var ohms = readings.Tones.Select((_, tone) => Magnitudes(curve, readings, tone).ToArray()).ToList();

            // The quietest tone tells which frames had the resistor switched in, so that no tone's noise is taken for its signal.
            var guide = ohms.MinBy(series => series.Zip(series.Skip(1), (one, next) => Math.Abs(next - one)).Median())!;
            var threshold = (guide.Quantile(0.1) + guide.Quantile(0.9)) / 2;
            double Level(double[] series, bool isLow) => series.Where((_, frame) => (guide[frame] < threshold) == isLow).Mean();
            checks.AddRange(readings.Tones.Zip(ohms, (tone, series) => new ResolutionCheck(
                tone.FrequencyHz, 100.0 / (ratio + 1), 100 * (1 - (Level(series, true) / Level(series, false))))));
            stepDone("testing the resolution");
        }

        return checks;
    }
}
