using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.PulseWaves;

/// <summary>The delay between two sites from their cross spectrum, to far less than one sample.</summary>
internal static class SpectralDelay
{
    private const double LowestHz = 0.7;
    private const double WidestHoleHz = 5;
    private const double MinCoherence = 0.8;
    private const double MinCorrelation = 0.5;
    private const double LongestDelayS = 0.35;
    private const int MinBins = 4;

    // Under a Hann window of 2 s, errors of bins this close are not independent.
    private const double DependentHz = 1.6;

    public static Finding<PulseDelay> Of(CrossSpectrum spectrum, DelayMethod method)
    {
        // Unrelated signals reach this coherence by chance in one bin of a thousand.
        var chance = 1 - Math.Pow(0.001, 1 / Math.Max(0.5, (0.9 * spectrum.Frames) - 1));
        var bins = spectrum.Bins();
        var usable = Array.FindAll(bins, bin => bin.ContentHz >= LowestHz && bin.CentreHz >= LowestHz && !IsMains(bin));
        var band = CoherentBand(usable, Math.Max(MinCoherence, chance));
        var (delayS, sign) = CoarsePeak(band, spectrum, bins.Length);
        if (band.Length < MinBins)
        {
            return new NoAnswer(
                "The two sites share no coherent band apart from hum: check both sensors and which signals are picked.");
        }

        // Newton's steps on the correlation. The phase fit starts from its peak, which tells the whole turns.
        for (var step = 0; step < 8; step++)
        {
            var curvature = band.Sum(bin => bin.ContentHz * bin.ContentHz * Math.Max(0, sign * bin.Less(delayS).Real));
            delayS -= sign * band.Sum(bin => bin.ContentHz * bin.Less(delayS).Imaginary) / (Math.Tau * curvature);
        }

        var correlation = sign * usable.Sum(bin => bin.Less(delayS).Real)
            / Math.Sqrt(usable.Sum(bin => bin.NearPower) * usable.Sum(bin => bin.FarPower));
        if (!(Math.Abs(delayS) <= LongestDelayS) || (method == DelayMethod.Correlation && correlation < MinCorrelation))
        {
            return new NoAnswer("The two sites do not resemble each other at any delay up to 350 ms: check both sensors.");
        }

        // A bin's phase is as good as its coherent power over its incoherent power. The last thousandth of the latter comes from
        // the delay itself shifting the frames, so there the band's usual noise stands in.
        var usualNoise = band.Select(bin => bin.Cross.Magnitude * (1.0000001 - bin.Coherence)).Median();
        Func<SpectralBin, double> weight = method == DelayMethod.Phase
            ? bin => bin.Cross.Magnitude / (usualNoise + (bin.Cross.Magnitude * Math.Max(0, 0.999 - bin.Coherence)))
            : bin => bin.Cross.Magnitude;
        var leverage = Math.Tau * band.Sum(bin => weight(bin) * bin.ContentHz * bin.ContentHz);
        for (var step = 0; step < 3 && method == DelayMethod.Phase; step++)
        {
            delayS -= band.Sum(bin => weight(bin) * bin.ContentHz * Residual(bin)) / leverage;
        }

        var scatter = band.Sum(bin => Math.Pow(weight(bin) * bin.ContentHz * Residual(bin), 2));
        var errorS = Math.Sqrt(scatter * DependentHz / spectrum.StepHz) / leverage;
        var (used, shownHz) = (band.Select(bin => bin.CentreHz).ToHashSet(), Math.Max(20, 2 * band[^1].CentreHz));
        CoherencePoint[] plot = [.. bins.Skip(1).TakeWhile(bin => bin.CentreHz <= shownHz).Select(bin => new CoherencePoint(
            bin.CentreHz, bin.Coherence, double.RadiansToDegrees(Residual(bin)) - (360 * bin.CentreHz * delayS),
            used.Contains(bin.CentreHz)))];
        return new PulseDelay(
            new Estimate(delayS, errorS), method == DelayMethod.Phase ? band.Average(bin => bin.Coherence) : correlation, [],
            plot);

        double Residual(SpectralBin bin) => (sign * bin.Less(delayS)).Phase;
    }

    // Hum reaches both sites at once, and would pull the delay toward zero.
    private static bool IsMains(SpectralBin bin) => NearMains(bin.ContentHz) || NearMains(bin.CentreHz);

    private static bool NearMains(double hz) =>
        hz > 25 && Math.Min(Math.Abs(Math.IEEERemainder(hz, 50)), Math.Abs(Math.IEEERemainder(hz, 60))) < 1.5;

    /// <summary>Of the stretches of coherent bins, the one with the most power.</summary>
    private static SpectralBin[] CoherentBand(SpectralBin[] usable, double threshold)
    {
        var stretches = new List<List<SpectralBin>>();
        foreach (var bin in usable.Where(bin => bin.Coherence >= threshold))
        {
            if (stretches.Count == 0 || bin.CentreHz - stretches[^1][^1].CentreHz > Math.Max(WidestHoleHz, 0.1 * bin.CentreHz))
            {
                stretches.Add([]);
            }

            stretches[^1].Add(bin);
        }

        return [.. stretches.MaxBy(stretch => stretch.Sum(bin => bin.Cross.Magnitude)) ?? []];
    }

    /// <summary>The whole-sample peak of the correlation, and its sign, which is negative if one sensor is inverted.</summary>
    private static (double DelayS, int Sign) CoarsePeak(SpectralBin[] band, CrossSpectrum spectrum, int binCount)
    {
        var correlation = new Complex[2 * binCount];
        foreach (var bin in band)
        {
            correlation[(int)Math.Round(bin.CentreHz / spectrum.StepHz)] = bin.Cross;
        }

        Fourier.Inverse(correlation, FourierOptions.Matlab);
        var reach = (int)(LongestDelayS * spectrum.RateHz);
        var best = Enumerable.Range(-reach, (2 * reach) + 1).MaxBy(lag => Math.Abs(At(lag)));
        return (best / spectrum.RateHz, At(best) < 0 ? -1 : 1);

        double At(int lag) => correlation[(lag + correlation.Length) % correlation.Length].Real;
    }
}
