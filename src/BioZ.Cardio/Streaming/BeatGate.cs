using BioZ.Cardio.Ecg;

namespace BioZ.Cardio.Streaming;

/// <summary>Cuts a signal into stretches around the R waves of an ECG on the same clock, as both become known.</summary>
internal sealed class BeatGate(RWaveDetector ecg, BufferedSignal signal, double beforeS, double afterS)
{
    private int _next;

    /// <returns>
    /// Each beat once, with the time to the next (at most <c>afterS</c>), and the signal around it, null if the beat lies in a
    /// gap.
    /// </returns>
    public IEnumerable<(RWave Beat, double IntervalS, Waveform? Window)> ReadyBeats()
    {
        while (_next < ecg.Beats.Count && ecg.Beats[_next] is var beat && signal.Covers(beat.TimeS + afterS)
            && (_next + 1 < ecg.Beats.Count || ecg.DecidedS > beat.TimeS + afterS))
        {
            var intervalS = ++_next < ecg.Beats.Count ? ecg.Beats[_next].TimeS - beat.TimeS : afterS;
            yield return (beat, Math.Min(intervalS, afterS), signal.Runs.Around(beat.TimeS, beforeS, afterS));
        }

        signal.Runs.Release(
            Math.Min(signal.DurationS, _next < ecg.Beats.Count ? ecg.Beats[_next].TimeS : ecg.DecidedS) - beforeS);
    }
}
