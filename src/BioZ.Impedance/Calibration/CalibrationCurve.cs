using System.Numerics;

namespace BioZ.Impedance.Calibration;

/// <summary>One input's errors at one frequency.</summary>
/// <param name="OnGrid">Part of the even grid that other frequencies are interpolated from.</param>
/// <param name="Correction">For the largest range.</param>
/// <param name="RangeGains">Each range's gain relative to the largest.</param>
public sealed record CalibrationPoint(double FrequencyHz, bool OnGrid, Correction Correction, IReadOnlyList<Complex> RangeGains);

/// <summary>One input's errors over frequency and range.</summary>
/// <param name="RangesV">Ascending.</param>
/// <param name="Points">Ascending in frequency.</param>
public sealed record CalibrationCurve(IReadOnlyList<double> RangesV, IReadOnlyList<CalibrationPoint> Points)
{
    // A cable's delay turns the phase by radians between the top grid points; a quintic follows that to 0.01 degree.
    private const int InterpolationPoints = 6;

    public bool Covers(double frequencyHz) => Points.Any(point => point.FrequencyHz == frequencyHz)
        || (Grid() is { Count: >= InterpolationPoints } grid
            && grid[0].FrequencyHz <= frequencyHz && frequencyHz <= grid[^1].FrequencyHz);

    /// <summary>The correction on the range nearest to <paramref name="rangeV"/>.</summary>
    public Correction At(double frequencyHz, double rangeV)
    {
        var range = Enumerable.Range(0, RangesV.Count).MinBy(index => Math.Abs(Math.Log(RangesV[index] / rangeV)));
        if (Points.FirstOrDefault(point => point.FrequencyHz == frequencyHz) is { } exact)
        {
            return exact.Correction.Amplified(exact.RangeGains[range]);
        }

        if (!Covers(frequencyHz))
        {
            throw new InvalidRequestException(
                $"The calibration does not cover {Quantity.Format(frequencyHz, "Hz", 7)}. Calibrate the whole band.");
        }

        var grid = Grid();
        var first = grid.FindIndex(point => point.FrequencyHz > frequencyHz) - (InterpolationPoints / 2);
        var near = grid.GetRange(Math.Clamp(first, 0, grid.Count - InterpolationPoints), InterpolationPoints);
        Complex logGain = Complex.Zero, leadOhms = Complex.Zero, shuntSiemens = Complex.Zero;
        Complex unwrapped = Complex.Zero, previous = Complex.One;
        foreach (var point in near)
        {
            // Summing the logarithms of neighbours' ratios unwraps the phase.
            var gain = point.Correction.A * point.RangeGains[range];
            (unwrapped, previous) = (unwrapped + Complex.Log(gain / previous), gain);
            var weight = near.Where(other => other.FrequencyHz != point.FrequencyHz).Aggregate(1.0, (product, other) =>
                product * Math.Log(frequencyHz / other.FrequencyHz) / Math.Log(point.FrequencyHz / other.FrequencyHz));
            logGain += weight * unwrapped;
            leadOhms += weight * point.Correction.B / point.Correction.A;
            shuntSiemens += weight * point.Correction.C;
        }

        return new Correction(Complex.One, leadOhms, shuntSiemens).Amplified(Complex.Exp(logGain));
    }

    private List<CalibrationPoint> Grid() => [.. Points.Where(point => point.OnGrid)];
}
