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

    private readonly RWaveDetector _ecg;
    private readonly IcgSettings _settings;
    private readonly BufferedSignal _signal;
    private readonly BeatGate _gate;
    private readonly Ensemble _ensemble;
    private readonly List<IcgBeat> _beats = [];
    private readonly List<(IcgBeat Beat, double IntervalS, double Mean)> _averaged = [];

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

        var average = _ensemble.Average;
        var marks = EjectionPoints.Find(
            average, recent.Select(each => each.Beat.QS - each.Beat.RS).Median(), 0, recent.Select(each => each.IntervalS).Median());
        var deepest = average[average.Lowest(average.IndexAt(0.06), average.IndexAt(0.25))];
        if (marks is not { PreEjectionS: { } pepS, EjectionS: { } lvetS, PeakDzdt: { } peak } || peak < -deepest)
        {
            return new NoAnswer("The average beat shows no upward ejection wave with B, C and X: check the signal's sign and the electrodes.");
        }

        var (ejectionS, peakDzdt) = (With(lvetS, beat => beat.EjectionS), With(peak, beat => beat.PeakDzdt));
        var baseOhms = _settings.BaseImpedanceOhms ?? (_settings.Input == IcgInput.Impedance ? recent.Average(each => each.Mean) : 0);
        Finding<StrokeEstimate> stroke = _settings.ElectrodeDistanceM is { Value: > 0 } distanceM && baseOhms > 0
            ? StrokeEstimate.Kubicek(_settings.BloodResistivityOhmCm, distanceM, baseOhms, ejectionS, peakDzdt, ecg.Value.HeartRatePerMin)
            : new NoAnswer("Stroke volume needs the distance between the voltage electrodes and the base impedance: give them.");
        return new IcgSummary(
            recent.Count, ecg.Value.HeartRatePerMin, With(pepS, beat => beat.PreEjectionS), ejectionS, peakDzdt, stroke,
            _ensemble.Agreement, average, marks);

        Estimate With(double value, Func<IcgBeat, double?> ofBeat) =>
            new(value, Robust.StandardError([.. recent.Select(each => ofBeat(each.Beat)).OfType<double>()]));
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
            _beats.Add(dzdt is null ? new IcgBeat { QS = r.OnsetS, RS = r.TimeS } : EjectionPoints.Find(dzdt, r.OnsetS, r.TimeS, intervalS));
            if (dzdt is not null && r.IsTypical && _ensemble.TryAdd(dzdt, r.TimeS))
            {
                _averaged.Add((_beats[^1], intervalS, window!.Values.Mean()));
            }
        }
    }
}
