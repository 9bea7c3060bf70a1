using System.Numerics;

namespace BioZ.Emulator.Control;

/// <summary>
/// The module's own guard on patient current (IEC 60601-1, type CF). It shares no code with the host's, so that one mistake
/// cannot defeat both.
/// </summary>
internal static class CurrentLimiter
{
    // Only so that exactly the limit, written in decimal, is not refused for its last binary digit.
    private const double RoundingAllowance = 1e-9;

    // What rounding to single precision can add to a waveform's mean or rms, as a share of the rms.
    private const double SingleAllowance = 1e-6;

    private const int FlatFromKilohertz = 100;

    public static bool Allows(IEnumerable<SourceSettings> sources) =>
        Allows(sources.SelectMany(source => source.Waveform is { } waveform ? LinesOf(waveform.Amperes) : source.Tones));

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

    /// <summary>
    /// Tones that take as much of the limit as a waveform of held steps does. From 100 kHz the limit is flat, so one tone
    /// stands for all the harmonics there: by Parseval's theorem they hold whatever power the lower ones do not.
    /// </summary>
    private static IEnumerable<VirtualTone> LinesOf(float[] amperes)
    {
        var (meanA, powerLeft) = (amperes.Average(step => (double)step), amperes.Average(step => (double)step * step));
        if (Math.Abs(meanA) > SingleAllowance * Math.Sqrt(powerLeft))
        {
            yield return new VirtualTone(0, meanA, 0);
        }

        for (var kilohertz = 1; kilohertz < FlatFromKilohertz; kilohertz++)
        {
            // The Fourier integral, step by step: each adds its height times the change of exp(-jωt) / ω across it.
            var (turn, sum) = (Complex.FromPolarCoordinates(1, -Math.Tau * kilohertz / amperes.Length), Complex.Zero);
            foreach (var step in amperes)
            {
                sum = (sum * turn) + step;
            }

            var rmsA = Math.Sqrt(2) * (sum * (turn - 1)).Magnitude / (Math.Tau * kilohertz);
            powerLeft -= rmsA * rmsA;
            yield return new VirtualTone(kilohertz * 1e3, rmsA * (1 - SingleAllowance), 0);
        }

        yield return new VirtualTone(FlatFromKilohertz * 1e3, Math.Sqrt(Math.Max(powerLeft, 0)) * (1 - SingleAllowance), 0);
    }
}
