using BioZ.Cardio.Ecg;
using BioZ.Cardio.Streaming;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.Icg;

/// <summary>Systolic times for each beat and for the ensemble average, and Kubicek's stroke volume.</summary>
public sealed class ImpedanceCardiography
{
    private const double BandHz = 35;
    private const double LongestBeatS = 2;
    private const double MinAgreement = 0.7;
    private const int MinBeats = 3;

    // A chest's impedance is tens of times its own swing, while the mean of a derivative is next to nothing.
    private const double LeastBaseOverSwing = 5;

    private readonly RWaveDetector _ecg;
    private readonly IcgSettings _settings;
    private readonly BufferedSignal _signal;
    private readonly BeatGate _gate;
    private readonly Ensemble _ensemble;
    private readonly List<IcgBeat> _beats = [];
    private readonly List<(IcgBeat Beat, double IntervalS, double Mean, double Swing)> _averaged = [];

    /// <param name="ecg">An ECG on the same clock, which the caller feeds.</param>
    public ImpedanceCardiography(RWaveDetector ecg, double rateHz, IcgSettings? settings = null)
    {
        (_ecg, _settings) = (ecg, settings ?? new IcgSettings());
        _signal = new BufferedSignal(rateHz, minRateHz: 100, removesPacemakerPulses: true, Advance);
        _gate = new BeatGate(ecg, _signal, beforeS: 0.25, afterS: LongestBeatS);
        _ensemble = new Ensemble(rateHz, _settings.EnsembleBeats);
    }

    /// <summary>Impedance or dZ/dt, as <see cref="IcgSettings.Input"/> says.</summary>
    public SignalInput Signal => _signal;

    /// <summary>One for each R wave, in order; the list only grows.</summary>
    public IReadOnlyList<IcgBeat> Beats
    {
        get
        {
            Advance();
            return _beats;
        }
    }

    public Finding<IcgSummary> Summarize()
    {
        Advance();
        var recent = _averaged[Math.Max(0, _averaged.Count - _settings.EnsembleBeats)..];
        var ecg = _ecg.Summarize(_averaged.Count > recent.Count && recent.Count > 0 ? recent[0].Beat.RS : 0);
        if (!ecg.HasValue || _ensemble.Count < MinBeats || _ensemble.Agreement < MinAgreement)
        {
            return _signal.Fault("impedance", 3) ?? new NoAnswer(ecg.Reason ?? (_ensemble.Count < MinBeats
                ? $"The average needs {MinBeats} whole beats and has {_ensemble.Count}: record for longer."
                : "Nothing in the impedance repeats with the heartbeat: check the electrodes and which signal is picked."));
        }

        var hasBase = Math.Abs(recent.Select(each => each.Mean).Median())
            > LeastBaseOverSwing * recent.Select(each => each.Swing).Median();
        var average = _ensemble.Average;
        var marks = EjectionPoints.Find(
            average, recent.Select(each => each.Beat.QS - each.Beat.RS).Median(), 0,
            recent.Select(each => each.IntervalS).Median());
        var (level, deepest) = (average.Values.Median(), average[average.Lowest(average.IndexAt(0.1), average.IndexAt(0.25))]);
        if (marks.PeakDzdt is not { } peak || peak <= 0 || 1.5 * (peak - level) < level - deepest)
        {
            return new NoAnswer(
                $"The average beat shows no upward ejection wave: check the signal's sign and the electrodes. {Doubt(hasBase)}"
                    .TrimEnd());
        }

        var (ejectionS, peakDzdt) = (Measure(beat => beat.EjectionS), Measure(beat => beat.PeakDzdt)!.Value);
        var meanOhms = _settings.Input == IcgInput.Impedance && hasBase ? recent.Average(each => each.Mean) : 0;
        var stroke = Stroke(_settings.BaseImpedanceOhms ?? meanOhms, ejectionS, peakDzdt, ecg.Value.HeartRatePerMin);
        return new IcgSummary(
            recent.Count, ecg.Value.HeartRatePerMin, Measure(beat => beat.PreEjectionS), ejectionS, peakDzdt, stroke,
            _ensemble.Agreement, average, marks)
        {
            Warning = Doubt(hasBase),
        };

        Estimate? Measure(Func<IcgBeat, double?> ofBeat) => ofBeat(marks) is { } value
            ? new Estimate(value, Robust.StandardError([.. recent.Select(each => ofBeat(each.Beat)).OfType<double>()]))
            : null;
    }

    private string? Doubt(bool hasBase) => (_settings.Input, hasBase) switch
    {
        (IcgInput.Impedance, false) =>
            "The signal was taken as impedance and differentiated, but it has no base level. That is right for the change of "
            + "impedance alone. If the signal is dZ/dt already, the figures are wrong: analyse it as dZ/dt.",
        (not IcgInput.Impedance, true) =>
            "The signal was taken as dZ/dt, but it stays far from zero, as an impedance does. If it is the impedance, the "
            + "figures are wrong: analyse it as impedance.",
        _ => null,
    };

    private Finding<StrokeEstimate> Stroke(double baseOhms, Estimate? ejectionS, Estimate peakDzdt, double heartRatePerMin)
    {
        if (_settings.ElectrodeDistanceM is not { Value: > 0 } distanceM || baseOhms <= 0)
        {
            return new NoAnswer("The voltage electrodes' distance or the base impedance is not known: give both.");
        }

        return ejectionS is { } lvetS
            ? StrokeEstimate.Kubicek(_settings.BloodResistivityOhmCm, distanceM, baseOhms, lvetS, peakDzdt, heartRatePerMin)
            : new NoAnswer("The average beat shows no B or no X, so there is no ejection time: record for longer, at rest.");
    }

    private void Advance()
    {
        foreach (var (r, intervalS, window) in _gate.ReadyBeats())
        {
            var dzdt = _settings.Input switch
            {
                IcgInput.Impedance => window?.Smoothed(BandHz, order: 6).Derivative().Scaled(-1),
                IcgInput.InvertedDzdt => window?.Smoothed(BandHz, order: 6).Scaled(-1),
                _ => window?.Smoothed(BandHz, order: 6),
            };
            _beats.Add(dzdt is null
                ? new IcgBeat { QS = r.OnsetS, RS = r.TimeS }
                : EjectionPoints.Find(dzdt, r.OnsetS, r.TimeS, intervalS));
            if (dzdt is not null && r.IsTypical && _ensemble.TryAdd(dzdt, r.TimeS))
            {
                _averaged.Add((_beats[^1], intervalS, window!.Values.Mean(), window.Values.StandardDeviation()));
            }
        }
    }
}
