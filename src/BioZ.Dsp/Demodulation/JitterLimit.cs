namespace BioZ.Dsp.Demodulation;

/// <summary>The noise that an unsteady sample clock makes of a sine's slope.</summary>
public static class JitterLimit
{
    /// <summary>The best signal-to-noise ratio of single samples, whatever the converter.</summary>
    public static double SnrDb(double frequencyHz, double jitterRmsS) => -20 * Math.Log10(Math.Tau * frequencyHz * jitterRmsS);
}
