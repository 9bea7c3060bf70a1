using BioZ.Impedance.Calibration;
using BioZ.Storage.Calibrations;
using BioZ.Web.Plots;

namespace BioZ.Web.Calibration;

/// <summary>The plots of the calibration pages.</summary>
internal static class CalibrationFigures
{
    private const string Faint = "var(--line-strong)";
    private const string Accent = "var(--accent)";
    private const string Second = "var(--series-2)";

    private static readonly double[] DriftHz = [10e3, 100e3, 1e6];

    public static object Magnitude(IReadOnlyList<CalibrationCheck> checks) => OverFrequency(
        "|Z| (Ω)", Line("Before", Faint, checks, check => check.BeforeOhms.Magnitude),
        Line("After", Accent, checks, check => check.AfterOhms.Magnitude));

    public static object Phase(IReadOnlyList<CalibrationCheck> checks)
    {
        // The front end's delay turns the raw phase by most of a circle, so it is unwrapped.
        var beforeDeg = 0.0;
        return OverFrequency(
            "Phase (°)",
            Line("Before", Faint, checks, check =>
                beforeDeg += Math.IEEERemainder(double.RadiansToDegrees(check.BeforeOhms.Phase) - beforeDeg, 360)),
            Line("After", Accent, checks, check => double.RadiansToDegrees(check.AfterOhms.Phase)));
    }

    public static object Errors(IReadOnlyList<CalibrationCheck> checks) => OverFrequency(
        "Error (% and °)",
        Line("Magnitude, %", Accent, checks, check => check.ErrorPercent()),
        Line("Phase, °", Second, checks, check => check.ErrorDeg()),
        new
        {
            name = "Tolerance",
            mode = "lines",
            line = new { color = Faint, dash = "dot", width = 1 },
            x = new double?[] { checks[0].FrequencyHz, checks[^1].FrequencyHz, null, checks[0].FrequencyHz,
                checks[^1].FrequencyHz },
            y = new double?[] { 1, 1, null, -1, -1 }.Select(sign => sign * CalibrationCheck.TolerancePercent),
        });

    public static object Noise(IReadOnlyList<CalibrationCheck> checks) => Figure(
        Axis("Frequency (Hz)", "log"), Axis("Noise (Ω rms)", "log"),
        [Line("One frame of 1 ms", Accent, checks, check => check.NoiseOhms)]);

    public static object Shifts(IReadOnlyList<CalibrationShift> shifts)
    {
        var largest = shifts.Where(shift => shift.RangeV == shifts[^1].RangeV).ToList();
        return OverFrequency(
            "Change (% and °)",
            Line("Magnitude, %", Accent, largest.Select(shift => ((object)shift.FrequencyHz, shift.Percent))),
            Line("Phase, °", Second, largest.Select(shift => ((object)shift.FrequencyHz, shift.Deg))));
    }

    /// <summary>Each calibration against the first, at a low, a middle and a high frequency of the one that is shown.</summary>
    public static (object Magnitude, object Phase) Drift(
        CalibrationCurve shown, IReadOnlyList<CalibrationRecord> history, bool overTemperature)
    {
        var curves = history.Select(record => (Record: record, record.ReadResult().Curve)).ToList();
        var frequenciesHz = DriftHz.Select(hertz =>
            shown.Points.MinBy(point => Math.Abs(Math.Log(point.FrequencyHz / hertz)))!.FrequencyHz).Distinct();
        object Of(string title, Func<CalibrationShift, double> value) => Figure(
            overTemperature ? Axis("Module temperature (°C)", "linear") : Axis("Time (UTC)", "date"), Axis(title, "linear"),
            [.. frequenciesHz.Select((hertz, index) =>
            {
                var covering = curves.FindAll(each => each.Curve.Covers(hertz));
                return Line(CalibrationWords.Hertz(hertz), $"var(--series-{index + 1})", covering
                    .OrderBy(each => overTemperature ? each.Record.TemperatureC : each.Record.Id)
                    .Select(each => (
                        overTemperature ? each.Record.TemperatureC : (object)$"{each.Record.CreatedUtc:yyyy-MM-dd HH:mm:ss}",
                        value(CalibrationShift.At(covering[0].Curve, each.Curve, hertz, shown.RangesV[^1])))));
            })]);
        return (Of("Magnitude drift (%)", shift => shift.Percent), Of("Phase drift (°)", shift => shift.Deg));
    }

    private static object Line(
        string name, string colour, IEnumerable<CalibrationCheck> checks, Func<CalibrationCheck, double> value) =>
        Line(name, colour, checks.Select(check => ((object)check.FrequencyHz, value(check))));

    private static object Line(string name, string colour, IEnumerable<(object X, double Y)> points)
    {
        var all = points.ToList();
        var (x, y) = (all.ConvertAll(point => point.X), all.ConvertAll(point => point.Y.OrNull()));
        return new { name, x, y, mode = "lines+markers", line = new { color = colour, width = 1.5 }, marker = new { size = 4 } };
    }

    private static object Axis(string text, string type) => text.StartsWith("Frequency", StringComparison.Ordinal)
        ? new { title = new { text }, type, dtick = "D2", tickformat = "~s" }
        : new { title = new { text }, type };

    private static object OverFrequency(string title, params object[] data) =>
        Figure(Axis("Frequency (Hz)", "log"), Axis(title, "linear"), data);

    private static object Figure(object xaxis, object yaxis, object[] data) =>
        new { data, layout = new { showlegend = true, xaxis, yaxis } };
}
