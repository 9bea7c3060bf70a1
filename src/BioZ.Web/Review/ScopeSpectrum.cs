using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace BioZ.Web.Review;

/// <summary>The spectrum of raw samples, for a scope.</summary>
internal static class ScopeSpectrum
{
    private const double FloorV = 1e-10;

    /// <summary>For each bin from the first above zero: the rms level, in dB of 1 V, of a sine that lies on that bin.</summary>
    public static double[] LevelsDbV(float[] volts)
    {
        var (window, mean) = (Window.HannPeriodic(volts.Length), volts.Average(value => (double)value));
        var bins = volts.Select((value, at) => new Complex((value - mean) * window[at], 0)).ToArray();
        Fourier.Forward(bins, FourierOptions.NoScaling);
        var toRms = Math.Sqrt(2) / window.Sum();
        return [.. bins[1..((bins.Length + 1) / 2)].Select(
            bin => Math.Round(20 * Math.Log10(Math.Max(FloorV, toRms * bin.Magnitude)), 2))];
    }
}
