using BioZ.Impedance;

namespace BioZ.Analysis.Designer;

/// <summary>A converter and a tone to simulate. The defaults are an M1's, with a good clock.</summary>
/// <param name="NoiseCodes">Rms, added before rounding.</param>
/// <param name="JitterS">Rms, of each sample's instant.</param>
internal sealed record Design(double FrequencyHz = 49e3, double Bits = 18, double NoiseCodes = 2, double JitterS = 1e-12)
{
    public const int SamplesPerFrame = 2000;
    public const double MaxHz = 100e6;

    public int Cycles => (int)(FrequencyHz / 1000);

    public double FullScale => Math.Pow(2, Bits - 1);

    /// <summary>Why it cannot be computed, or null.</summary>
    public string? Objection =>
        FrequencyHz is not (>= 1e3 and <= MaxHz) || FrequencyHz % 1000 != 0
            ? "Give a frequency of whole kilohertz, from 1 kHz to 100 MHz."
        : Cycles % (SamplesPerFrame / 2) == 0
            ? $"At 2 MS/s the samples of {Quantity.Format(FrequencyHz, "Hz")} do not show its phase: move it by 1 kHz."
        : Bits is not (>= 6 and <= 24) || !double.IsInteger(Bits) ? "Give a whole number of bits, from 6 to 24."
        : !(NoiseCodes >= 0 && NoiseCodes <= FullScale / 32) ? $"Give a noise from 0 to {FullScale / 32} codes."
        : JitterS is not (>= 0 and <= 1e-6) ? "Give a jitter from 0 to 1 µs, such as 250 fs."
        : null;
}
