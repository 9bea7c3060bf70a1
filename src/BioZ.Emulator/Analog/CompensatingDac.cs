using System.Numerics;

namespace BioZ.Emulator.Analog;

/// <summary>A tone to subtract from an input.</summary>
/// <param name="RmsV">In nominal volts, as the widest range reads them.</param>
internal readonly record struct CompensatingTone(double FrequencyHz, double RmsV, double PhaseDegrees)
{
    public Complex PeakV => Complex.FromPolarCoordinates(Math.Sqrt(2) * RmsV, double.DegreesToRadians(PhaseDegrees));
}

/// <summary>The converter that makes the compensation. It spans the widest range, and changes once for each sample.</summary>
internal static class CompensatingDac
{
    public const int Bits = 16;

    /// <summary>By how many volts each of its values exceeds the sum of the tones.</summary>
    public static IEnumerable<double> RoundingErrorsV(IReadOnlyList<CompensatingTone> tones, double widestV, int samplesPerFrame)
    {
        var stepV = widestV / (1 << (Bits - 1));
        return Enumerable.Range(0, samplesPerFrame).Select(sample =>
        {
            var timeS = sample / (samplesPerFrame * 1e3);
            var wantedV = tones.Sum(tone =>
                tone.PeakV.Magnitude * Math.Cos((Math.Tau * tone.FrequencyHz * timeS) + tone.PeakV.Phase));
            return Math.Min(Math.Round(wantedV / stepV) * stepV, widestV - stepV) - wantedV;
        });
    }
}
