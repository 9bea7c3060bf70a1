using System.Numerics;
using BioZ.Cardio.Streaming;

namespace BioZ.Cardio.Breathing;

/// <summary>
/// The part of a signal that repeats with the heartbeat: a Fourier series in the beat's phase, fitted to one window. It follows
/// every change of heart rate, and leaves breathing alone even at the same frequencies, since breathing is not locked to it.
/// </summary>
internal static class BeatLockedWave
{
    private const int MaxHarmonics = 12;
    private const double HighestHz = 10;
    private const double LongestBeatS = 2.5;
    private const int MinBeats = 4;

    /// <returns>The wave, and the rms of its overtones over that of its fundamental; null with too few beats.</returns>
    public static (Waveform Wave, double Overtones)? Fit(Waveform signal, double[] beatsS)
    {
        if (beatsS.Length < MinBeats)
        {
            return null;
        }

        var harmonics = Math.Clamp((int)(HighestHz * (beatsS[^1] - beatsS[0]) / (beatsS.Length - 1)), 2, MaxHarmonics);
        var (turns, swing) = (Turns(signal, beatsS), signal.Minus(signal.Smoothed(0.25)));
        var (amplitudes, weights) = (new Complex[harmonics], 0.0);
        for (var index = 0; index < signal.Length; index++)
        {
            var weight = turns[index] == Complex.Zero ? 0 : Math.Sin(Math.PI * (index + 0.5) / signal.Length);
            var term = (Complex)(2 * weight * swing[index]);
            for (var harmonic = 0; harmonic < harmonics; harmonic++)
            {
                amplitudes[harmonic] += term *= Complex.Conjugate(turns[index]);
            }

            weights += weight;
        }

        var wave = Array.ConvertAll(turns, turn =>
        {
            var sum = Complex.Zero;
            for (var harmonic = harmonics - 1; harmonic >= 0; harmonic--)
            {
                sum = (sum + amplitudes[harmonic]) * turn;
            }

            return sum.Real / Math.Max(weights, 1);
        });
        var overtones = Math.Sqrt(amplitudes.Skip(1).Sum(amplitude => Math.Pow(amplitude.Magnitude, 2)));
        return (signal with { Values = wave }, overtones / amplitudes[0].Magnitude);
    }

    /// <summary>The beat's phase at each sample, as a unit phasor; zero where no beats are known nearby.</summary>
    private static Complex[] Turns(Waveform signal, double[] beatsS)
    {
        var (turns, beat) = (new Complex[signal.Length], 0);
        for (var index = 0; index < turns.Length; index++)
        {
            var timeS = signal.TimeAt(index);
            while (beat + 2 < beatsS.Length && beatsS[beat + 1] <= timeS)
            {
                beat++;
            }

            var intervalS = beatsS[beat + 1] - beatsS[beat];
            var phase = (timeS - beatsS[beat]) / intervalS;
            turns[index] = intervalS < LongestBeatS && phase is > -1.5 and < 2.5
                ? Complex.FromPolarCoordinates(1, Math.Tau * phase)
                : 0;
        }

        return turns;
    }
}
