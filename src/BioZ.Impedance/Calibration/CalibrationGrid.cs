using BioZ.Impedance.Excitation;

namespace BioZ.Impedance.Calibration;

/// <summary>Chooses the frequencies that a calibration measures.</summary>
public static class CalibrationGrid
{
    private const double PointsPerDecade = 12;

    /// <summary>Even in log frequency, from the lowest usable tone to the highest.</summary>
    public static IReadOnlyList<double> WholeBand(ToneBand band)
    {
        var minHz = Math.Max(band.MinHz, 1000);
        var steps = Math.Max(1, (int)Math.Ceiling(PointsPerDecade * Math.Log10(band.MaxHz / minHz)));
        return [.. Enumerable.Range(0, steps + 1)
            .Select(step => band.NearestFree(minHz * Math.Pow(band.MaxHz / minHz, step / (double)steps), []))
            .OfType<double>().Distinct().Order()];
    }

    /// <summary>
    /// Up to <paramref name="count"/> frequencies midway between grid points, where interpolation is at its worst.
    /// </summary>
    public static IReadOnlyList<double> Between(
        ToneBand band, IReadOnlyList<double> gridHz, IReadOnlyList<double> fittedHz, int count)
    {
        var midpointsHz = gridHz.Zip(gridHz.Skip(1), (low, high) => band.NearestFree(Math.Sqrt(low * high), []))
            .OfType<double>().Except(fittedHz).OrderDescending().ToList();
        var stride = (int)Math.Ceiling(midpointsHz.Count / (double)count);
        return [.. midpointsHz.Where((_, index) => index % stride == 0).Order()];
    }

    /// <summary>
    /// Groups that the module can play at once. Neighbours go to different groups, which keeps harmonics apart.
    /// </summary>
    public static IReadOnlyList<IReadOnlyList<double>> Batches(ToneBand band, IReadOnlyList<double> frequenciesHz, int maxTones)
    {
        var batches = Enumerable.Range(0, (frequenciesHz.Count + maxTones - 1) / maxTones).Select(_ => new List<double>())
            .ToList();
        foreach (var frequencyHz in frequenciesHz.Order())
        {
            var batch = batches.Where(each => each.Count < maxTones && band.Objection(frequencyHz, each) is null)
                .MinBy(each => each.Count);
            if (batch is null)
            {
                batches.Add(batch = []);
            }

            batch.Add(frequencyHz);
        }

        return batches;
    }
}
