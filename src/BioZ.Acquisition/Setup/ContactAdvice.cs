using BioZ.Acquisition.Live;
using BioZ.Analysis;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Setup;

/// <summary>Says what to fix about one input, from its tones.</summary>
internal static class ContactAdvice
{
    // Wide bounds for tissue between four electrodes. They only prompt advice, and refuse nothing.
    private const double MinTissueOhms = 1;
    private const double MaxTissueOhms = 5000;
    private const int MaxNamedTones = 8;

    public static IEnumerable<string> For(IReadOnlyList<ToneSummary> tones, bool isOnLargestRange, bool isOnBody)
    {
        var quality = tones.Aggregate(FrameQuality.None, (all, tone) => all | tone.Quality);
        if (Fault(quality, isOnLargestRange) is { } fault)
        {
            // The values say nothing until that is put right.
            return [fault];
        }

        // Without a calibration the phase is the front end's, and only at the lowest tone is the magnitude near the truth.
        var lowest = tones.MinBy(tone => tone.Tone.FrequencyHz)!.MeanOhms;
        var noisyHz = tones.Where(tone => tone.NoiseOhms > FrameNoise.NoisyFraction * tone.MagnitudeOhms)
            .Select(tone => Quantity.Format(tone.Tone.FrequencyHz, "Hz")).ToList();
        var noisy = noisyHz.Count > MaxNamedTones
            ? $"{noisyHz.Count} frequencies from {noisyHz[0]} to {noisyHz[^1]}"
            : string.Join(", ", noisyHz);
        var reading = Quantity.Format(lowest.Magnitude, "Ω", 2);
        string?[] advice =
        [
            isOnBody && lowest.Magnitude > MaxTissueOhms
                ? $"Poor contact: {reading} is too high for tissue. Clean the skin and renew the electrodes."
                : null,
            isOnBody && lowest.Magnitude < MinTissueOhms
                ? $"{reading} is too low for tissue. Check that the electrodes, or their gel, do not touch."
                : null,
            !quality.HasFlag(FrameQuality.Uncalibrated) && lowest.Real < -0.5 * lowest.Magnitude
                ? "The resistance is negative. Swap the two voltage leads."
                : null,
            noisyHz.Count > 0
                ? $"Noisy at {noisy}. Keep the leads short and still, and use fewer tones or more current."
                : null,
            quality.HasFlag(FrameQuality.OutsideTemperature)
                ? "The module is outside the temperatures that its calibrations cover. Let it settle, or calibrate again."
                : null,
        ];
        return advice.OfType<string>();
    }

    public static string? Fault(FrameQuality quality, bool isOnLargestRange) =>
        quality.HasFlag(FrameQuality.LeadOff) ? "A lead is off. Check that all four electrodes are attached and plugged in."
        : quality.HasFlag(FrameQuality.Surge) ? "A surge hit the input. Check again once it has passed."
        : quality.HasFlag(FrameQuality.Clipped) ? isOnLargestRange
            ? "The signal clips on the largest range. Improve the contact, or lower the currents."
            : "The signal clips. Choose a larger range, or the automatic one."
        : (quality & (FrameQuality.Missing | FrameQuality.Incomplete)) != 0
            ? "Samples are missing. Check the module's power and network link."
        : quality.HasFlag(FrameQuality.Settling) ? "The signal has not settled. Keep the leads still, and check again."
        : null;
}
