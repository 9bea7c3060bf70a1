using BioZ.Cardio.Streaming;

namespace BioZ.Cardio.Ecg;

/// <summary>
/// Finds the heartbeats in one ECG lead of any sign and unit. A beat is listed about 2.5 s after it happened, and never changes.
/// </summary>
public sealed class RWaveDetector : SignalInput
{
    public const double MinRateHz = 100;

    private const int WarmUpTicks = 300;
    private const int DecisionTicks = 25;
    private const double LagS = 1.2;
    private const double EpisodeReachS = 0.2;

    private readonly QrsEnvelope _envelope;
    private readonly QrsCandidates _candidates;
    private readonly RhythmTracker<(double TimeS, double Quality)> _tracker = new(refractoryS: 0.2, usualIntervalS: 0.8);
    private readonly BeatShapes _shapes = new();
    private readonly SampleRuns _ecg;
    private readonly List<RWave> _beats = [];
    private readonly List<TimeRange> _flutter = [];
    private readonly List<TimeRange> _unreadable = [];
    private TimeRange _run;
    private long _judged;
    private double _decidedS;

    public RWaveDetector(double rateHz)
        : base(rateHz, MinRateHz, removesPacemakerPulses: true)
    {
        _envelope = new QrsEnvelope(rateHz);
        _candidates = new QrsCandidates(_envelope);
        _ecg = new SampleRuns(rateHz);
    }

    /// <summary>In order; the list only grows.</summary>
    public IReadOnlyList<RWave> Beats => _beats;

    /// <summary>
    /// Stretches that look like ventricular flutter or fibrillation, or like strong motion. They have no beats.
    /// </summary>
    public IReadOnlyList<TimeRange> Flutter => _flutter;

    /// <summary>Stretches that are flat, or in which nothing stands out from noise or hum.</summary>
    public IReadOnlyList<TimeRange> Unreadable => _unreadable;

    /// <summary>Every beat before this time is in <see cref="Beats"/>.</summary>
    internal double DecidedS => IsFinished ? double.PositiveInfinity : IsInRun ? _decidedS : NextIndex / RateHz;

    /// <summary>Runs a whole recording through a new detector.</summary>
    public static RWaveDetector Of(ReadOnlySpan<float> ecg, double rateHz)
    {
        var detector = new RWaveDetector(rateHz);
        detector.Push(ecg);
        detector.Finish();
        return detector;
    }

    /// <param name="sinceS">Leaves out what came earlier, for a current heart rate.</param>
    public Finding<EcgSummary> Summarize(double sinceS = 0)
    {
        var beats = _beats[(_beats.FindLastIndex(beat => beat.TimeS < sinceS) + 1)..];
        var intervalsS = beats.Zip(beats.Skip(1)).Where(pair => !pair.Second.FollowsGap)
            .Select(pair => pair.Second.TimeS - pair.First.TimeS).ToList();
        if (intervalsS.Count == 0)
        {
            return Fault("ECG", IsFinished ? 2 : 5) ?? new NoAnswer(_flutter is [.., var last] && last.EndS > sinceS
                ? "The ECG is one continuous wave with no separate beats, as in flutter or strong motion: "
                    + "check the subject first."
                : "No heartbeats stand out from the ECG's noise or hum: check the electrodes and which signal is picked.");
        }

        var readable = Math.Min(
            1, (intervalsS.Sum() + (2 * intervalsS.Average())) / (Math.Min(DecidedS, DurationS) - Math.Max(0, sinceS)));
        return new EcgSummary(beats.Count, 60 / intervalsS.Average(), readable * beats.Average(beat => beat.Quality));
    }

    private protected override void Append(ReadOnlySpan<float> samples)
    {
        if (!IsInRun)
        {
            _envelope.Restart(samples[0]);
            (_run, _judged, _decidedS) = (new TimeRange(NextIndex / RateHz, double.PositiveInfinity), 0, NextIndex / RateHz);
        }

        _ecg.Append(NextIndex, samples);
        foreach (var sample in samples)
        {
            if (_envelope.Add(sample))
            {
                Tick();
            }
        }
    }

    private protected override void EndRun()
    {
        _run = _run with { EndS = (NextIndex - 1) / RateHz };
        _candidates.Learn(endsRun: true);
        JudgeUpTo(_envelope.Heights.Count);
        _tracker.Flush(_run.EndS, Accept);
        _ecg.Release(_run.EndS);
    }

    private double TimeOf(long tick) => _run.StartS + ((double)tick / QrsEnvelope.TicksPerSecond) - _envelope.DelayS;

    private void Tick()
    {
        _candidates.Learn();
        var ticks = _envelope.Heights.Count;
        if (ticks >= WarmUpTicks && ticks % DecisionTicks == 0)
        {
            JudgeUpTo(ticks - QrsCandidates.LookAheadTicks);
            _tracker.Decide(TimeOf(_judged) - LagS, TimeOf(_judged), Accept);
            _decidedS = Math.Max(_decidedS, TimeOf(_judged) - LagS - (2 * BeatShapes.SearchS));
            _ecg.Release(_decidedS - BeatShapes.ReachS);
        }
    }

    private void JudgeUpTo(long end)
    {
        for (; _judged < end; _judged++)
        {
            if (_candidates.Judge(_judged) is not { } candidate)
            {
                continue;
            }

            var timeS = Math.Clamp(TimeOf(_judged), _run.StartS, _run.EndS);
            if (candidate.IsFlutter || !candidate.IsReadable)
            {
                new TimeRange(Math.Max(_run.StartS, timeS - EpisodeReachS), Math.Min(_run.EndS, timeS + EpisodeReachS))
                    .AppendTo(candidate.IsFlutter ? _flutter : _unreadable);
            }
            else
            {
                _tracker.Add(timeS, candidate.OverThreshold, (timeS, candidate.Quality));
            }
        }
    }

    private void Accept((double TimeS, double Quality) complex)
    {
        var (timeS, onsetS, isTypical) = _shapes.Place(
            _ecg.Around(complex.TimeS, BeatShapes.ReachS, BeatShapes.ReachS)!, complex.TimeS);

        // An extreme at the very edge of a run is the flank of a complex that lies in the gap.
        if (Math.Min(timeS - _run.StartS, _run.EndS - timeS) > 0.01)
        {
            var lastS = _beats.Count > 0 ? _beats[^1].TimeS : double.NegativeInfinity;
            var followsGap = lastS < _run.StartS || Interrupts(_flutter) || Interrupts(_unreadable);
            var isPaced = PacemakerPulsesS.LastOrDefault(pulseS => pulseS <= timeS + 0.02, double.NegativeInfinity) > timeS - 0.3;
            _beats.Add(new RWave(timeS, onsetS, complex.Quality, isTypical, isPaced, followsGap));

            bool Interrupts(List<TimeRange> episodes) => episodes.FindLast(episode => episode.StartS < timeS).EndS > lastS;
        }
    }
}
