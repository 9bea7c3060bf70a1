using BioZ.Cardio.Ecg;
using BioZ.Cardio.Streaming;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.PulseWaves;

/// <summary>Pulse transit time, from each R wave to the peak of a pulse of either sign.</summary>
public sealed class TransitTimeAnalysis
{
    /// <summary>Suits the radial artery.</summary>
    public const double DefaultSearchDelayS = 0.2;

    // A sensor on the chest or the neck has its peak before the default search starts, which then finds the next beat's.
    private const double EarlySearchDelayS = 0.1;

    // By this share of the beats the later search must do better, to be believed where the two name different pulses.
    private const double ClearlyBetter = 0.1;

    private const double BandHz = 15;
    private const double LongestSearchS = 0.8;
    private const double MotionFactor = 1.3;
    private const int CleanBeats = 5;

    // So many steep beats in a row are a sensor that now sits better, not motion.
    private const int LastingChangeBeats = 10;

    private readonly RWaveDetector _ecg;
    private readonly BufferedSignal _signal;
    private readonly BeatGate _gate;
    private readonly double[] _searchDelaysS;
    private readonly RecentValues _cleanSlopes = new(CleanBeats);
    private readonly List<(double RS, Peaks[] BySearch, bool IsMotion, double Vote)> _beats = [];
    private int _steepBeats;

    /// <summary>For a sensor anywhere on the body: searches from 100 ms and from 200 ms after each R wave.</summary>
    /// <param name="ecg">An ECG on the same clock, which the caller feeds.</param>
    public TransitTimeAnalysis(RWaveDetector ecg, double rateHz)
        : this(ecg, rateHz, [EarlySearchDelayS, DefaultSearchDelayS])
    {
    }

    /// <param name="ecg">An ECG on the same clock, which the caller feeds.</param>
    /// <param name="searchDelayS">How long after the R wave the search for the peak starts.</param>
    public TransitTimeAnalysis(RWaveDetector ecg, double rateHz, double searchDelayS = DefaultSearchDelayS)
        : this(ecg, rateHz, [searchDelayS]) => ArgumentOutOfRangeException.ThrowIfNegative(searchDelayS);

    private TransitTimeAnalysis(RWaveDetector ecg, double rateHz, double[] searchDelaysS)
    {
        (_ecg, _searchDelaysS) = (ecg, searchDelaysS);
        _signal = new BufferedSignal(rateHz, minRateHz: 25, removesPacemakerPulses: false, Advance);
        _gate = new BeatGate(ecg, _signal, beforeS: 0.25, afterS: searchDelaysS[^1] + LongestSearchS + 0.2);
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
        return Enumerable.Range(0, _searchDelaysS.Length)
            .Select(search => TransitTime.Of(BeatsOf(search), inverted, clockErrorS)).Aggregate(Better);

        List<TransitBeat> BeatsOf(int search) => recent.ConvertAll(beat =>
            (inverted ? beat.BySearch[search].DownS : beat.BySearch[search].UpS) is { } peakS
                ? new TransitBeat(beat.RS, peakS, beat.IsMotion ? TransitVerdict.Motion : TransitVerdict.Kept)
                : new TransitBeat(beat.RS, null, TransitVerdict.NoPeak));
    }

    /// <summary>
    /// Where both searches find the same pulse, the one that times more beats. Otherwise the earlier pulse, unless the later one
    /// clearly keeps better time with the R waves, as a pulse does with the beat that caused it.
    /// </summary>
    private static Finding<TransitTime> Better(Finding<TransitTime> early, Finding<TransitTime> late)
    {
        if (!early.HasValue || !late.HasValue)
        {
            return early.HasValue ? early : late;
        }

        var isSamePulse = Math.Abs(late.Value.MeanS.Value - early.Value.MeanS.Value) <= TransitTime.CloseS;
        return late.Value.Quality >= early.Value.Quality + (isSamePulse ? 0 : ClearlyBetter) ? late : early;
    }

    private static Peaks Search(Waveform pulse, double fromS, double lengthS)
    {
        var (from, to) = (pulse.IndexAt(fromS), pulse.IndexAt(fromS + lengthS));
        return new Peaks(PeakS(pulse, from, to), PeakS(pulse.Scaled(-1), from, to));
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
            var lengthS = Math.Min(LongestSearchS, intervalS);
            var endS = r.TimeS + _searchDelaysS[^1] + lengthS;
            var pulse = window?.Smoothed(BandHz, order: 4);
            if (window is null || pulse is null || window.EndS < endS || IsHum(window, pulse, r.TimeS, endS))
            {
                _beats.Add((r.TimeS, new Peaks[_searchDelaysS.Length], false, 0));
                continue;
            }

            var slope = pulse.Derivative();
            var (first, to) = (pulse.IndexAt(r.TimeS), pulse.IndexAt(endS));
            var isMotion = IsMotion(Math.Max(slope[slope.Highest(first, to)], -slope[slope.Lowest(first, to)]));
            var vote = isMotion ? 0 : PulseSign.Vote(pulse, slope);
            var peaks = Array.ConvertAll(_searchDelaysS, delayS => Search(pulse, r.TimeS + delayS, lengthS));
            _beats.Add((r.TimeS, peaks, isMotion, vote));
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

    /// <summary>What one search found, for either sign of the pulse.</summary>
    private readonly record struct Peaks(double? UpS, double? DownS);
}
