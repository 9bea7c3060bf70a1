using BioZ.Cardio.Ecg;
using BioZ.Cardio.Streaming;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.Breathing;

/// <summary>
/// Separates breathing from heartbeat in one chest impedance, and finds the breaths. The waves come about 5 s late, a breath
/// about 10 s.
/// </summary>
public sealed class BreathingAnalysis
{
    private const double WaveRateHz = 50;
    private const double BandHz = 12;
    private static readonly HopPlan Plan = new(HopS: 2, BeforeS: 18, AfterS: 4, ShortestS: 12);

    private readonly BufferedSignal _signal;
    private readonly RWaveDetector? _ecg;
    private readonly Action<SeparatedWaves>? _separated;
    private readonly BreathFinder _finder = new();
    private int _firstBeat;

    /// <param name="ecg">An ECG on the same clock, which the caller feeds. Without one, beats are found in the impedance.</param>
    /// <param name="separated">Gets each hop's waves, at 50 Hz, during a push or a read. They are not kept.</param>
    public BreathingAnalysis(double rateHz, RWaveDetector? ecg = null, Action<SeparatedWaves>? separated = null)
    {
        _signal = new BufferedSignal(rateHz, minRateHz: 1, removesPacemakerPulses: true, Advance);
        (_ecg, _separated) = (ecg, separated);
    }

    /// <summary>Chest impedance in any unit, rising with inspiration.</summary>
    public SignalInput Signal => _signal;

    /// <summary>In order; the list only grows.</summary>
    public IReadOnlyList<Breath> Breaths
    {
        get
        {
            Advance();
            return _finder.Breaths;
        }
    }

    /// <param name="sinceS">Leaves out what came earlier, for a current rate.</param>
    public Finding<BreathingSummary> Summarize(double sinceS = 0)
    {
        var breaths = Breaths.Where(breath => breath.TimeS >= sinceS).ToList();
        var intervalsS = breaths.Zip(breaths.Skip(1)).Where(pair => !pair.Second.FollowsGap)
            .Select(pair => pair.Second.TimeS - pair.First.TimeS).ToList();
        if (intervalsS.Count == 0)
        {
            return _signal.Fault("impedance", _signal.IsFinished ? 10 : 20)
                ?? new NoAnswer("No breaths stand out from noise, hum and heartbeat: check the subject, then the electrodes.");
        }

        var spreadS = intervalsS.Count > 1 ? intervalsS.StandardDeviation() : intervalsS[0] / 4;
        var meanS = new Estimate(intervalsS.Average(), spreadS / Math.Sqrt(intervalsS.Count));
        return new BreathingSummary(breaths.Count, 60 / meanS, breaths.Average(breath => breath.Quality));
    }

    private void Advance()
    {
        foreach (var (hop, window) in _signal.Hops(Plan, endS => _ecg is null || _ecg.DecidedS >= endS))
        {
            var count = Math.Max(1, (int)Math.Round(window.Length / window.RateHz * WaveRateHz));
            var smooth = window.Smoothed(BandHz, order: 4);
            var both = smooth.Resampled(window.StartS, WaveRateHz, count);
            var heartbeat = Heartbeat(both);
            var breathing = heartbeat is null ? both : both.Minus(heartbeat);

            // Noise above the breathing band tells how much lies within it; a trace of hum also survives the filters.
            var noise = Robust.Sigma(breathing.Minus(breathing.Smoothed(3)).Values);
            var remnant = heartbeat is null ? 0 : 0.3 * (heartbeat.Values.Max() - heartbeat.Values.Min());
            var hum = 0.1 * window.Minus(smooth).Values.RootMeanSquare();
            var rounding = 1e-6 * Math.Abs(both[0]) + 1e-30;
            _finder.Add(hop, breathing, Math.Max(Math.Max(2.5 * noise, remnant), Math.Max(hum, rounding)), _signal.EndsRun(hop));
            _separated?.Invoke(new SeparatedWaves(Part(breathing, hop), heartbeat is null ? null : Part(heartbeat, hop)));
        }
    }

    private static Waveform Part(Waveform wave, TimeRange hop) =>
        wave.Resampled(hop.StartS, WaveRateHz, (int)Math.Round((hop.EndS - hop.StartS) * WaveRateHz));

    private Waveform? Heartbeat(Waveform both)
    {
        var known = _ecg?.Beats ?? [];
        while (_firstBeat < known.Count && known[_firstBeat].TimeS < both.StartS)
        {
            _firstBeat++;
        }

        double[] rWavesS = [.. known.Skip(_firstBeat).Select(beat => beat.TimeS).TakeWhile(timeS => timeS < both.EndS - 0.1)];
        if (BeatLockedWave.Fit(both, rWavesS) is var (gated, _))
        {
            return gated;
        }

        // With no ECG to say otherwise, a smooth wave of under 70 a minute is fast breathing.
        var beatsS = _signal.RateHz >= 10 ? BeatFollower.Find(both) : [];
        return BeatLockedWave.Fit(both, beatsS) is var (wave, overtones)
            && (overtones > 0.15 || (beatsS[^1] - beatsS[0]) / (beatsS.Length - 1) < 60.0 / 70) ? wave : null;
    }
}
