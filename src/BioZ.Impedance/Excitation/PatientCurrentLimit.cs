namespace BioZ.Impedance.Excitation;

/// <summary>The patient auxiliary current limit of IEC 60601-1 for type CF parts, summed over all tones on one subject.</summary>
public static class PatientCurrentLimit
{
    /// <summary>The frequency of the tone that stands for all of a waveform's lines above the listed ones.</summary>
    internal const double TailHz = 1e9;

    // Only enough to absorb rounding, so that a tone typed exactly at the limit is allowed.
    private const double Rounding = 1e-12;

    /// <summary>10 µA up to 1 kHz, rising with frequency to 1 mA at 100 kHz.</summary>
    public static double AmperesRmsAt(double frequencyHz) => 10e-6 * Math.Clamp(frequencyHz / 1000, 1, 100);

    /// <summary>Currents at one frequency add in phase, whatever phases were asked for; frequencies add in quadrature.</summary>
    /// <remarks>
    /// A waveform takes part through its <see cref="Waveform.LimitTones"/>. The tails of several, and any tone among them, add
    /// as if at one frequency, which by the triangle inequality is never less than adding them line by line.
    /// </remarks>
    public static double ShareOf(IEnumerable<Tone> tones)
    {
        var all = tones.ToList();
        var listedHz = all.Exists(tone => tone.FrequencyHz == TailHz) ? 1000.0 * Waveform.ListedLines : double.PositiveInfinity;
        return Math.Sqrt(all
            .GroupBy(tone => tone.FrequencyHz > listedHz ? TailHz : tone.FrequencyHz)
            .Sum(same => Math.Pow(same.Sum(tone => Math.Abs(tone.CurrentA)) / AmperesRmsAt(same.Key), 2)));
    }

    /// <summary>False for NaN too.</summary>
    public static bool Allows(double share) => share <= 1 + Rounding;

    /// <summary>Gives the share of the limit, or refuses.</summary>
    /// <exception cref="SafetyRefusalException">The tones together are over the limit.</exception>
    public static double Require(IReadOnlyCollection<Tone> tones)
    {
        foreach (var tone in tones)
        {
            tone.RequireWellFormed();
        }

        return RequireShare(ShareOf(tones));
    }

    /// <summary>Gives the share back, or refuses.</summary>
    /// <exception cref="SafetyRefusalException">It is over the limit.</exception>
    public static double RequireShare(double share)
    {
        if (Allows(share))
        {
            return share;
        }

        // Each is rounded to the safe side, so that following the advice is never refused.
        var percent = Math.Ceiling((1000 * share) - 1e-6) / 10;
        var factor = Math.Floor(1000 / share) / 1000;
        var cure = factor > 0
            ? FormattableString.Invariant($"Scale the currents by {factor:0.000} or less.")
            : "Check the currents' unit: 100 is amperes, and 100u microamperes.";
        throw new SafetyRefusalException(FormattableString.Invariant(
            $"Refused: the tones of all modules add up to {percent:0.0} % of the patient current limit. {cure}"));
    }
}
