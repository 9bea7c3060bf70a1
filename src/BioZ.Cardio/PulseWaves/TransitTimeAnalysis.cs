using BioZ.Cardio.Ecg;
using BioZ.Cardio.Streaming;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.PulseWaves;

/// <summary>Pulse transit time, from each R wave to the peak of a pulse of either sign.</summary>
public sealed class TransitTimeAnalysis
{
    /// <summary>Suits the radial artery.</summary>
    public const double DefaultSearchDelayS = 0.2;

    private const double BandHz = 15;
    private const double LongestSearchS = 0.8;
    private const double MotionFactor = 1.3;
    private const int CleanBeats = 5;

    // So many steep beats in a row are a sensor that now sits better, not motion.
    private const int LastingChangeBeats = 10;

    private readonly RWaveDetector _ecg;
    private readonly BufferedSignal _signal;
    private readonly BeatGate _gate;
    private readonly double _searchDelayS;
    private readonly RecentValues _cleanSlopes = new(CleanBeats);
    private readonly List<(double RS, double? UpS, double? DownS, bool IsMotion, double Vote)> _beats = [];
    private int _steepBeats;

    /// <param name="ecg">An ECG on the same clock, which the caller feeds.</param>
    /// <param name="searchDelayS">How long after the R wave the search for the peak starts.</param>
    public TransitTimeAnalysis(RWaveDetector ecg, double rateHz, double searchDelayS = DefaultSearchDelayS)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(searchDelayS);
        (_ecg, _searchDelayS) = (ecg, searchDelayS);
        _signal = new BufferedSignal(rateHz, minRateHz: 25, removesPacemakerPulses: false, Advance);
        _gate = new BeatGate(ecg, _signal, beforeS: 0.25, afterS: searchDelayS + LongestSearchS + 0.2);
    }

    public SignalInput Signal => _signal;

    /// <param name="clockErrorS">How far the clocks of ECG and pulse may differ.</param>
    /// <param name="sinceS">Leaves out the beats before this time.</param>
    /// <param name="isInverted">The pulse's sign; by default it is found from its shape.</param>
    public Finding<TransitTime> Summarize(double clockErrorS = 0, double sinceS = 0, bool? isInverted = null)
    {
        Advance();
        if ((_signal.Fault("pulse", 3)?.Reason ?? _ecg.Summarize(sinceS).Reason) is { } reason)
        {
            return new NoAnswer(reason);
        }

        var recent = _beats[(_beats.FindLastIndex(beat => beat.RS < sinceS) + 1)..];
        var inverted = isInverted ?? recent.Sum(beat => beat.Vote) < 0;
        var beats = recent.ConvertAll(beat => (inverted ? beat.DownS : beat.UpS) is { } peakS
            ? new TransitBeat(beat.RS, peakS, beat.IsMotion ? TransitVerdict.Motion : TransitVerdict.Kept)
            : new TransitBeat(beat.RS, null, TransitVerdict.NoPeak));
        return TransitTime.Of(beats, inverted, clockErrorS);
    }

    /// <summary>The highest peak, unless it is a mere ripple beside the flank of a neighbouring pulse.</summary>
    private static double? PeakS(Waveform pulse, int from, int to)
    {
        var needed = double.Lerp(pulse[pulse.Lowest(from, to)], pulse[pulse.Highest(from, to)], 0.7);
        var peaks = pulse.Peaks(from, to).Where(peak => pulse[peak] > needed).ToList();
        return peaks.Count > 0 ? pulse.ExtremeTime(peaks.MaxBy(peak => pulse[peak])) : null;
    }

    /// <summary>Whether next to nothing of the signal lies in a pulse's band.</summary>
    private static bool IsHum(Waveform raw, Waveform pulse, double fromS, double toS) =>
        pulse.Values[pulse.IndexAt(fromS)..pulse.IndexAt(toS)].StandardDeviation() < 0.02 * raw.Values.StandardDeviation();

    private void Advance()
    {
        foreach (var (r, intervalS, window) in _gate.ReadyBeats())
        {
            var endS = r.TimeS + _searchDelayS + Math.Min(LongestSearchS, intervalS);
            var pulse = window?.Smoothed(BandHz, order: 4);
            if (window is null || pulse is null || window.EndS < endS || IsHum(window, pulse, r.TimeS, endS))
            {
                _beats.Add((r.TimeS, null, null, false, 0));
                continue;
            }

            var slope = pulse.Derivative();
            var (first, from, to) = (pulse.IndexAt(r.TimeS), pulse.IndexAt(r.TimeS + _searchDelayS), pulse.IndexAt(endS));
            var isMotion = IsMotion(Math.Max(slope[slope.Highest(first, to)], -slope[slope.Lowest(first, to)]));
            var vote = isMotion ? 0 : PulseSign.Vote(pulse, slope);
            _beats.Add((r.TimeS, PeakS(pulse, from, to), PeakS(pulse.Scaled(-1), from, to), isMotion, vote));
        }
    }

    private bool IsMotion(double steepest)
    {
        if (_cleanSlopes.Count >= CleanBeats && steepest > MotionFactor * _cleanSlopes.Quantile(1)
            && ++_steepBeats < LastingChangeBeats)
        {
            return true;
        }

        _cleanSlopes.Add(steepest);
        _steepBeats = 0;
        return false;
    }
}
