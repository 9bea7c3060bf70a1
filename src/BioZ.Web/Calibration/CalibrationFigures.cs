using BioZ.Analysis.Figures;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Calibrations;

namespace BioZ.Web.Calibration;

/// <summary>The plots of the calibration pages.</summary>
internal static class CalibrationFigures
{
    private static readonly double[] DriftHz = [10e3, 100e3, 1e6];

    public static Figure Magnitude(IReadOnlyList<CalibrationCheck> checks) => new(
        "Magnitude before and after", FigureAxis.Frequency, new("|Z|", "Ω"),
        Line("Before", ThemeColour.Faint, checks, check => check.BeforeOhms.Magnitude),
        Line("After", ThemeColour.Accent, checks, check => check.AfterOhms.Magnitude));

    public static Figure Phase(IReadOnlyList<CalibrationCheck> checks)
    {
        // The front end's delay turns the raw phase by most of a circle, so it is unwrapped.
        var beforeDeg = 0.0;
        return new Figure(
            "Phase before and after", FigureAxis.Frequency, new("Phase", "°"),
            Line("Before", ThemeColour.Faint, checks, check =>
                beforeDeg += Math.IEEERemainder(double.RadiansToDegrees(check.BeforeOhms.Phase) - beforeDeg, 360)),
            Line("After", ThemeColour.Accent, checks, check => double.RadiansToDegrees(check.AfterOhms.Phase)));
    }

    public static Figure Errors(IReadOnlyList<CalibrationCheck> checks)
    {
        Series Tolerance(double percent) =>
            new("Tolerance", [(checks[0].FrequencyHz, percent), (checks[^1].FrequencyHz, percent)], ThemeColour.Faint)
            {
                Dash = LineDash.Dotted,
            };
        return new Figure(
            "Error that is left", FigureAxis.Frequency, new("Error", "% and °"),
            Line("Magnitude, %", ThemeColour.Accent, checks, check => check.ErrorPercent()),
            Line("Phase, °", ThemeColour.Series2, checks, check => check.ErrorDeg()),
            Tolerance(CalibrationCheck.TolerancePercent), Tolerance(-CalibrationCheck.TolerancePercent));
    }

    public static Figure Noise(IReadOnlyList<CalibrationCheck> checks) => new(
        "Noise floor", FigureAxis.Frequency, new("Noise", "Ω rms", AxisScale.Logarithmic),
        Line("One frame of 1 ms", ThemeColour.Accent, checks, check => check.NoiseOhms))
    { HasLegend = true };

    public static Figure Shifts(IReadOnlyList<CalibrationShift> shifts)
    {
        var largest = shifts.Where(shift => shift.RangeV == shifts[^1].RangeV).ToList();
        return new Figure(
            "Change from the other calibration to this one, on the largest range", FigureAxis.Frequency, new("Change", "% and °"),
            Line("Magnitude, %", ThemeColour.Accent, largest.Select(shift => (shift.FrequencyHz, shift.Percent))),
            Line("Phase, °", ThemeColour.Series2, largest.Select(shift => (shift.FrequencyHz, shift.Deg))));
    }

    /// <summary>Each calibration against the first, at a low, a middle and a high frequency of the one that is shown.</summary>
    public static (Figure Magnitude, Figure Phase) Drift(
        CalibrationCurve shown, IReadOnlyList<CalibrationRecord> history, bool overTemperature)
    {
        var curves = history.Select(record => (Record: record, record.ReadResult().Curve)).ToList();
        var frequenciesHz = DriftHz.Select(hertz =>
            shown.Points.MinBy(point => Math.Abs(Math.Log(point.FrequencyHz / hertz)))!.FrequencyHz).Distinct();
        Figure Of(string title, FigureAxis drift, Func<CalibrationShift, double> value) => new(
            title, overTemperature ? new("Module temperature", "°C") : new("Time", "UTC", AxisScale.Date), drift,
            [.. frequenciesHz.Select((hertz, index) =>
            {
                var covering = curves.FindAll(each => each.Curve.Covers(hertz));
                return Line(CalibrationWords.Hertz(hertz), ThemeColours.Series(index), covering
                    .OrderBy(each => overTemperature ? each.Record.TemperatureC : each.Record.Id)
                    .Select(each => (
                        overTemperature ? each.Record.TemperatureC : (each.Record.CreatedUtc - DateTime.UnixEpoch).TotalSeconds,
                        value(CalibrationShift.At(covering[0].Curve, each.Curve, hertz, shown.RangesV[^1])))));
            })])
        { HasLegend = true };
        return (
            Of("Drift of magnitude", new("Magnitude drift", "%"), shift => shift.Percent),
            Of("Drift of phase", new("Phase drift", "°"), shift => shift.Deg));
    }

    private static Series Line(
        string name, ThemeColour colour, IEnumerable<CalibrationCheck> checks, Func<CalibrationCheck, double> value) =>
        Line(name, colour, checks.Select(check => (check.FrequencyHz, value(check))));

    private static Series Line(string name, ThemeColour colour, IEnumerable<(double X, double Y)> points) =>
        new(name, [.. points], colour, SeriesStyle.LineAndMarkers);
}
