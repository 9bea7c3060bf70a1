using System.Numerics;
using System.Numerics.Tensors;
using BioZ.Emulator.Control;
using BioZ.Emulator.Loads;

namespace BioZ.Emulator.Analog;

/// <summary>
/// The signal at one input's converter while no setting changes: the module's own sources through its load, its neighbours',
/// and the compensation.
/// </summary>
internal sealed class InputCircuit
{
    private readonly int _input, _length;
    private readonly List<double> _frequenciesHz = [];
    private readonly List<TonePath> _paths = [];
    private readonly List<(int Slot, Complex Codes)> _compensation = [];
    private readonly Neighbour[] _neighbours;
    private readonly double[] _scales;
    private readonly Complex[] _phasors;
    private readonly ToneTable _table;
    private WaveformResponse? _waveform;
    private float[]? _compensationError;

    public InputCircuit(Site site, int input, long trueNs)
    {
        var channel = site.Model.Channels[input];
        (Hookup, _input, _length) = (site.At(trueNs), input, channel.SamplesPerFrame);
        VoltsPerCode = Settings.RangeV / (1 << (channel.Bits - 1));
        if (Hookup.Settings.IsOutputOn)
        {
            ConnectSources();
            ConnectCompensation(channel.RangesV[^1]);
        }

        _neighbours = [.. site.Neighbours.Select(other => new Neighbour(other.At(trueNs), Hookup, input, CodesPerVolt, SlotOf))];
        _scales = new double[site.Model.Sources];
        _phasors = new Complex[_frequenciesHz.Count];
        _table = new ToneTable(_frequenciesHz, _length);
    }

    public Hookup Hookup { get; }

    public InputSettings Settings => Hookup.Settings.Inputs[_input];

    public double VoltsPerCode { get; }

    public int PaddedLength => _table.PaddedLength;

    private FrontEnd FrontEnd => Hookup.Site.FrontEnds[_input];

    public bool HoldsAt(long trueNs)
    {
        foreach (var neighbour in _neighbours)
        {
            if (!neighbour.From.HoldsAt(trueNs))
            {
                return false;
            }
        }

        return Hookup.HoldsAt(trueNs);
    }

    /// <summary>Writes one frame, in codes, before noise.</summary>
    /// <param name="settled">How far the signal has grown since the last change, from 0 to 1.</param>
    public void Synthesize(long frameNumber, long startNs, long endNs, double temperatureC, double settled, Span<float> samples)
    {
        var (gain, centreNs) = (FrontEnd.Drift(temperatureC) * settled, startNs + ((endNs - startNs) / 2));
        Hookup.ScaleLoads(frameNumber, startNs, endNs, _scales);
        Array.Clear(_phasors);
        foreach (var path in _paths)
        {
            _phasors[path.Slot] += gain * path.Gain * Loaded(path.Source, path.Sensed.Ohms(_scales), path.Driven.Ohms(_scales));
        }

        foreach (var neighbour in _neighbours)
        {
            neighbour.AddTones(_phasors, centreNs, gain * _scales[_input]);
        }

        // Taken from the phasors, since single-precision samples could not hold both a carrier and what is left of it.
        foreach (var (slot, codes) in _compensation)
        {
            _phasors[slot] -= settled * codes;
        }

        _table.Synthesize(_phasors, samples);
        var frame = samples[.._length];
        _waveform?.AddTo(frame, gain, _scales[_input]);
        foreach (var neighbour in _neighbours)
        {
            neighbour.AddWaveform(frame, centreNs, (float)(gain.Real * _scales[_input]));
        }

        if (_compensationError is not null)
        {
            TensorPrimitives.Subtract(frame, _compensationError, frame);
        }
    }

    private void ConnectSources()
    {
        foreach (var (source, settings) in Hookup.Settings.Sources.Index())
        {
            _paths.AddRange(settings.Tones.Select(tone => new TonePath(
                SlotOf(tone.FrequencyHz), source, tone.PeakA * CodesPerVolt(tone.FrequencyHz),
                Hookup.Sensed(source, _input, tone.FrequencyHz), Hookup.Driven(source, tone.FrequencyHz))));
            _waveform ??= settings.Waveform is not { } waveform ? null : new WaveformResponse(waveform, _length, (hertz, scale) =>
            {
                // Only a model without a matrix has waveforms, and its input is across all that its source drives.
                var ohms = scale * Hookup.Driven(source, hertz).SteadyOhms;
                return CodesPerVolt(hertz) * Loaded(source, ohms, ohms);
            });
        }
    }

    private void ConnectCompensation(double widestV)
    {
        var codesPerVolt = FrontEnd.RangeGain(Settings.RangeV) / FrontEnd.RangeGain(widestV) / VoltsPerCode;
        _compensation.AddRange(Settings.Compensation.Select(tone => (SlotOf(tone.FrequencyHz), tone.PeakV * codesPerVolt)));
        _compensationError = _compensation.Count == 0
            ? null
            : [.. CompensatingDac.RoundingErrorsV(Settings.Compensation, widestV, _length)
                .Select(v => (float)(v * codesPerVolt))];
    }

    /// <summary>Volts across the input per ampere asked of a source.</summary>
    private Complex Loaded(int source, Complex sensedOhms, Complex drivenOhms) =>
        (source == _input ? sensedOhms + FrontEnd.LeadOhms : sensedOhms)
            * Hookup.Site.FrontEnds[source].DeliveredShare(drivenOhms);

    private Complex CodesPerVolt(double hertz) => FrontEnd.Response(hertz, Settings.RangeV) / VoltsPerCode;

    private int SlotOf(double hertz)
    {
        if (!_frequenciesHz.Contains(hertz))
        {
            _frequenciesHz.Add(hertz);
        }

        return _frequenciesHz.IndexOf(hertz);
    }

    /// <param name="Gain">Codes per ohm.</param>
    private sealed record TonePath(int Slot, int Source, Complex Gain, SharedImpedance Sensed, SharedImpedance Driven);
}
