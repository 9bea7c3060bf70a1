namespace BioZ.Emulator.Control;

/// <summary>
/// The module's own guard on patient current (IEC 60601-1, type CF). It shares no code with the host's, so that one mistake
/// cannot defeat both.
/// </summary>
internal static class CurrentLimiter
{
    // Only so that exactly the limit, written in decimal, is not refused for its last binary digit.
    private const double RoundingAllowance = 1e-9;

    public static bool Allows(IEnumerable<VirtualTone> tones)
    {
        var sumOfSquares = 0.0;
        foreach (var atOneFrequency in tones.GroupBy(tone => tone.FrequencyHz))
        {
            var allowedMicroamperes = atOneFrequency.Key switch
            {
                <= 0 => 0,
                <= 1e3 => 10,
                <= 100e3 => atOneFrequency.Key / 100,
                _ => 1000,
            };

            // Phases are ignored: tones that would cancel count as if they added.
            sumOfSquares += Math.Pow(atOneFrequency.Sum(tone => Math.Abs(tone.CurrentA)) * 1e6 / allowedMicroamperes, 2);
        }

        return sumOfSquares <= 1 + RoundingAllowance;
    }
}
