using BioZ.Cardio.Streaming;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.PulseWaves;

/// <summary>Tells which way up a pulse is: it rises faster than it falls, and its peaks are narrower than its troughs.</summary>
internal static class PulseSign
{
    /// <returns>Above zero for an upright pulse.</returns>
    public static double Vote(Waveform pulse, Waveform slope) => Skewness(slope) + (0.3 * Skewness(pulse));

    public static double Skewness(Waveform wave) =>
        wave.Values.Skewness() is var skewness && double.IsFinite(skewness) ? skewness : 0;
}
