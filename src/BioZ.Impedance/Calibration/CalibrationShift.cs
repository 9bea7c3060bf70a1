namespace BioZ.Impedance.Calibration;

/// <summary>How far an input moved between two calibrations: the error of keeping the earlier one, on a typical load.</summary>
public sealed record CalibrationShift(double FrequencyHz, double RangeV, double Percent, double Deg)
{
    public const double LoadOhms = 100;

    public static CalibrationShift At(CalibrationCurve from, CalibrationCurve to, double frequencyHz, double rangeV)
    {
        var ratio = from.At(frequencyHz, rangeV).ImpedanceOf(to.At(frequencyHz, rangeV).ReadingOf(LoadOhms)) / LoadOhms;
        return new(frequencyHz, rangeV, 100 * (ratio.Magnitude - 1), double.RadiansToDegrees(ratio.Phase));
    }

    /// <summary>On every range that both have, at every frequency that one measured and the other covers.</summary>
    public static IReadOnlyList<CalibrationShift> Between(CalibrationCurve from, CalibrationCurve to) =>
    [
        .. from.Points.Concat(to.Points).Select(point => point.FrequencyHz).Distinct().Where(from.Covers).Where(to.Covers).Order()
            .SelectMany(frequencyHz => from.RangesV.Intersect(to.RangesV).Select(rangeV => At(from, to, frequencyHz, rangeV)))
            .Where(shift => double.IsFinite(shift.Percent)),
    ];
}
