namespace BioZ.Impedance.Excitation;

/// <summary>One sinusoid of current: <c>sqrt(2) * CurrentA * cos(2 pi f t + phase)</c>, with t from the frame's start.</summary>
/// <param name="CurrentA">Amperes rms.</param>
public readonly record struct Tone(double FrequencyHz, double CurrentA, double PhaseDeg = 0)
{
    /// <summary>The most tones that one input demodulates.</summary>
    public const int MaxPerChannel = 64;

    /// <summary>
    /// The least current that can be asked for, in amperes rms: of a tone, of a sweep's step, or of a whole waveform. Into
    /// 1 kΩ it gives 1 µV. A waveform's single lines may be far weaker.
    /// </summary>
    internal const double LeastCurrentA = 1e-9;

    private const double MaxFrequencyHz = 1e9;

    /// <summary>Whole periods in the one-millisecond frame.</summary>
    public int CyclesPerFrame() => (int)Math.Round(FrequencyHz / 1000);

    /// <summary>Reads <c>FREQUENCY:CURRENT</c> or <c>FREQUENCY:CURRENT:DEGREES</c>, such as <c>50k:100u</c>.</summary>
    public static Tone Parse(string text)
    {
        var parts = text.Split(':');
        if (parts.Length is not (2 or 3))
        {
            throw new FormatException(
                $"'{text[..Math.Min(text.Length, 40)]}' is not a tone: write FREQUENCY:CURRENT, such as 50k:100u.");
        }

        var phaseDeg = parts.Length == 3 ? Quantity.Parse(parts[2], "°") : 0;
        var tone = new Tone(Quantity.Parse(parts[0], "Hz"), Quantity.Parse(parts[1], "A"), phaseDeg);
        tone.RequireDrivable();
        return tone;
    }

    /// <summary>For a tone that someone asks for: it is well formed, and has at least <see cref="LeastCurrentA"/>.</summary>
    internal void RequireDrivable()
    {
        RequireWellFormed();
        RequireLeastCurrent(CurrentA, $"The current at {Quantity.Format(FrequencyHz, "Hz", 7)}");
    }

    /// <exception cref="InvalidRequestException">A number is not finite, or no frame holds the tone.</exception>
    /// <exception cref="SafetyRefusalException">The tone is direct current.</exception>
    public void RequireWellFormed()
    {
        if (!(CurrentA is > 0 and < 1e6) || !(Math.Abs(PhaseDeg) <= 720))
        {
            throw new InvalidRequestException($"The tone {this} needs a positive current and a phase within ±720 degrees.");
        }

        if (FrequencyHz == 0)
        {
            throw new SafetyRefusalException("Direct current is never allowed. Use a tone of 1 kHz or more.");
        }

        if (!(FrequencyHz is >= 1000 and <= MaxFrequencyHz) || FrequencyHz % 1000 != 0)
        {
            var nearestHz = double.IsFinite(FrequencyHz)
                ? Math.Clamp(Math.Round(FrequencyHz / 1000) * 1000, 1000, MaxFrequencyHz)
                : 1000;
            throw new InvalidRequestException(
                $"{Quantity.Format(FrequencyHz, "Hz", 9)} is not a whole number of kilohertz from 1 kHz to 1 GHz. "
                + $"Try {Quantity.Format(nearestHz, "Hz", 7)}.");
        }
    }

    public override string ToString() => $"{Quantity.Format(CurrentA, "A")} at {Quantity.Format(FrequencyHz, "Hz", 7)}";

    /// <param name="what">Starts the error's sentence.</param>
    internal static void RequireLeastCurrent(double currentA, string what)
    {
        // "1n" is parsed as a product, which may round to just under the limit.
        if (!(currentA >= LeastCurrentA * (1 - 1e-12)))
        {
            throw new InvalidRequestException(
                $"{what} is too small to measure with. Give {Quantity.Format(LeastCurrentA, "A")} rms or more.");
        }
    }
}
