using BioZ.Cardio.Ecg;
using BioZ.Cardio.Streaming;

namespace BioZ.Cardio.PulseWaves;

/// <summary>Pulse wave velocity between two sites that are sampled at the same instants. Either may be inverted.</summary>
public sealed class TwoSiteAnalysis
{
    private const double FrameS = 2;
    private const double HopS = 1;
    private const double ShortestS = 4;

    // A gated frame is centred on the pulse's upstroke.
    private const double GateLeadS = (FrameS / 2) - 0.2;

    private readonly DelayMethod _method;
    private readonly RWaveDetector? _ecg;
    private readonly double _memoryS;
    private readonly BufferedSignal _near;
    private readonly BufferedSignal _far;
    private readonly (PulseArrivals Near, PulseArrivals Far)? _feet;
    private readonly CrossSpectrum _spectrum;
    private readonly int _frameLength;
    private double _lastFrameS;
    private int _frames;

    /// <param name="ecg">Gates the frames of the phase and correlation methods on R waves; the caller feeds it.</param>
    /// <param name="memoryS">About how much of the past the result reflects; by default all.</param>
    public TwoSiteAnalysis(double rateHz, DelayMethod method, RWaveDetector? ecg = null, double memoryS = double.PositiveInfinity)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(memoryS, ShortestS);
        (_method, _ecg, _memoryS) = (method, ecg, memoryS);
        _feet = method == DelayMethod.Foot
            ? (new PulseArrivals(rateHz, isPiezo: false), new PulseArrivals(rateHz, isPiezo: false))
            : null;
        _near = _feet?.Near.Signal ?? new BufferedSignal(rateHz, minRateHz: 50, removesPacemakerPulses: false, Advance);
        _far = _feet?.Far.Signal ?? new BufferedSignal(rateHz, minRateHz: 50, removesPacemakerPulses: false, Advance);
        _frameLength = (int)Math.Round(FrameS * rateHz);
        _spectrum = new CrossSpectrum(rateHz, _frameLength);
    }

    /// <summary>The site nearer the heart.</summary>
    public SignalInput Near => _near;

    public SignalInput Far => _far;

    /// <param name="clockErrorS">How far the clocks of the two sites may differ.</param>
    public Finding<TwoSiteResult> Summarize(Estimate distanceM, double clockErrorS = 0)
    {
        if ((_near.Fault("near site's signal", ShortestS) ?? _far.Fault("far site's signal", ShortestS)) is { } fault)
        {
            return fault;
        }

        if (_feet is var (near, far))
        {
            return PulseDelay.Over(ArrivalDelay.Between(near, far, _near.DurationS - _memoryS), distanceM, clockErrorS);
        }

        Advance();
        return _spectrum.Frames < 2.5
            ? new NoAnswer(
                _ecg?.Summarize().Reason ?? "The two sites have too little in common that is free of gaps: record for longer.")
            : PulseDelay.Over(SpectralDelay.Of(_spectrum, _method), distanceM, clockErrorS);
    }

    /// <summary>Null while the R wave that gates the next frame is not known.</summary>
    private double? NextFrameS() =>
        _ecg is null ? _frames * HopS : _frames < _ecg.Beats.Count ? _ecg.Beats[_frames].TimeS - GateLeadS : null;

    private void Advance()
    {
        var endS = Math.Min(_near.DurationS, _far.DurationS);
        while (NextFrameS() is { } startS && startS < endS && _near.Covers(startS + FrameS) && _far.Covers(startS + FrameS))
        {
            _frames++;
            var first = (long)Math.Round(startS * _near.RateHz);
            if (_near.Runs.Cut(first, first, first + _frameLength) is { } near && near.Length == _frameLength
                && _far.Runs.Cut(first, first, first + _frameLength) is { } far && far.Length == _frameLength)
            {
                _spectrum.Add(near.Values, far.Values, Math.Exp(-2 * (startS - _lastFrameS) / _memoryS));
                _lastFrameS = startS;
            }
        }

        var neededS = Math.Min(endS, NextFrameS() ?? _ecg!.DecidedS - GateLeadS);
        _near.Runs.Release(neededS);
        _far.Runs.Release(neededS);
    }
}
