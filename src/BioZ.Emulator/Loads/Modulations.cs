namespace BioZ.Emulator.Loads;

/// <summary>The fraction by which a load's magnitude differs from its spectrum at one instant.</summary>
/// <param name="trueS">True time, in seconds since 1970: the same for every module, whatever its clock reads.</param>
/// <param name="sinceOutputOnS">Seconds since this module's output went on.</param>
public delegate double Modulation(double trueS, double sinceOutputOnS);

/// <summary>Ways in which a load changes over time.</summary>
public static class Modulations
{
    internal const double HeartRateHz = 1.2;
    internal const double BreathRateHz = 0.25;

    private const double BreathDepth = 0.012;
    private const double PulseDepth = 0.005;
    private const double TransitPerSiteS = 0.01;

    /// <summary>72 beats and 15 breaths a minute. The pulse reaches each site 10 ms after the one before.</summary>
    internal static Modulation HeartAndBreath(int site) => (trueS, _) =>
    {
        // Air raises the impedance and blood lowers it. The heart runs a little faster while breathing in.
        var breath = double.SinPi(2 * BreathRateHz * trueS);
        var beats = (HeartRateHz * (trueS - (site * TransitPerSiteS))) + (0.03 * breath);
        return (BreathDepth / 2 * breath) - (PulseDepth * Pulse(beats - Math.Floor(beats)));
    };

    /// <summary>Plays a signal from its start whenever the output goes on, and again from the start when it ends.</summary>
    /// <param name="depth">The change from its lowest to its highest sample, as a fraction of the magnitude.</param>
    /// <exception cref="InvalidDataException">The signal never changes.</exception>
    public static Modulation Recorded(IReadOnlyList<float> samples, double rateHz, double depth)
    {
        var valid = samples.Where(float.IsFinite).DefaultIfEmpty();
        double lowest = valid.Min(), highest = valid.Max();
        if (highest == lowest)
        {
            throw new InvalidDataException("The signal never changes, so it cannot modulate the load: choose another.");
        }

        var fractions = new double[samples.Count];
        for (var (index, held) = (0, 0.0); index < fractions.Length; index++)
        {
            // A missing sample holds the one before it.
            held = float.IsFinite(samples[index]) ? depth * (((samples[index] - lowest) / (highest - lowest)) - 0.5) : held;
            fractions[index] = held;
        }

        return (_, sinceOutputOnS) =>
        {
            var position = Math.Max(sinceOutputOnS, 0) * rateHz % fractions.Length;
            var index = (int)position;
            return double.Lerp(fractions[index], fractions[(index + 1) % fractions.Length], position - index);
        };
    }

    /// <summary>One beat, from foot to foot, with a mean near 0: a systolic wave and its reflection.</summary>
    private static double Pulse(double phase) => Bump((phase - 0.2) / 0.2) + (0.45 * Bump((phase - 0.55) / 0.4)) - 0.4;

    private static double Bump(double x) => Math.Abs(x) < 1 ? (1 - (x * x)) * (1 - (x * x)) : 0;
}
