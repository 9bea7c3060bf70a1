using System.Numerics;
using BioZ.Dsp.Dft;
using BioZ.Impedance.Calibration;
using BioZ.Lxi.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>Turns one track's frames of ADC codes into impedances, allocating only when range or temperature moves.</summary>
internal sealed class Demodulator
{
    // Small enough that following the drift in steps of this size leaves no visible step.
    private const double TemperatureStepC = 0.05;

    private readonly Track _track;
    private readonly ToneDft _dft;
    private readonly ToneCalibration[]? _calibrations;
    private readonly Correction[] _fromCodes;
    private readonly float[] _values;
    private double _voltsPerCode;
    private double _temperatureC;

    public Demodulator(Track track, int samplesPerFrame, CompensatedCalibration? calibration)
    {
        _track = track;
        _dft = new ToneDft(samplesPerFrame, [.. track.Tones.Select(tone => (int)Math.Round(tone.FrequencyHz / 1000))]);
        _calibrations = calibration is null ? null : [.. track.Tones.Select(tone => calibration.For(tone.FrequencyHz))];
        _fromCodes = new Correction[track.Tones.Count];
        _values = new float[PacketHeader.MaxFrames * track.Width];
    }

    /// <summary>Those in force. A new array whenever they change.</summary>
    public Correction[] Corrections { get; private set; } = [];

    /// <summary>What the calibration, or the lack of one, says against the values.</summary>
    public FrameQuality Quality { get; private set; }

    /// <summary>The peak phasor, in volts, that one ohm would give.</summary>
    public static Complex VoltsPerOhm(double currentA, double phaseDeg) =>
        Complex.FromPolarCoordinates(Math.Sqrt(2) * currentA, double.DegreesToRadians(phaseDeg));

    /// <summary>A row of ohms for each frame, valid until the next call.</summary>
    public ReadOnlySpan<float> Demodulate(in PacketHeader header, ReadOnlySpan<int> codes, double rangeV, double temperatureC)
    {
        var hasDrifted = _calibrations is not null && Math.Abs(temperatureC - _temperatureC) >= TemperatureStepC;
        if (header.VoltsPerCode != _voltsPerCode || hasDrifted)
        {
            Recalibrate(header.VoltsPerCode, rangeV, temperatureC);
        }

        var width = _track.Width;
        for (var frame = 0; frame < header.FrameCount; frame++)
        {
            var row = _values.AsSpan(frame * width, width);
            _dft.Transform(codes.Slice(frame * header.SamplesPerFrame, header.SamplesPerFrame), row);
            for (var tone = 0; tone < _fromCodes.Length; tone++)
            {
                // Correction.ImpedanceOf, without Complex's guarded division, which costs as much as the DFT.
                ref readonly var correction = ref _fromCodes[tone];
                var phasor = new Complex(row[2 * tone], row[(2 * tone) + 1]);
                var divisor = correction.A - (correction.C * phasor);
                var product = (phasor - correction.B) * Complex.Conjugate(divisor);
                var scale = 1 / ((divisor.Real * divisor.Real) + (divisor.Imaginary * divisor.Imaginary));
                (row[2 * tone], row[(2 * tone) + 1]) = ((float)(product.Real * scale), (float)(product.Imaginary * scale));
            }
        }

        return _values.AsSpan(0, header.FrameCount * width);
    }

    private void Recalibrate(double voltsPerCode, double rangeV, double temperatureC)
    {
        (_voltsPerCode, _temperatureC) = (voltsPerCode, temperatureC);
        Corrections = _calibrations is null
            ? [.. _track.Tones.Select(_ => Correction.None)]
            : [.. _calibrations.Select(tone => tone.At(rangeV, temperatureC))];
        foreach (var (index, tone) in _track.Tones.Index())
        {
            // Lead and source resistance belong to the input's own source, so a neighbour's tone gets the gain alone.
            if (_track.Kind == TrackKind.Transfer)
            {
                Corrections[index] = Correction.None.Amplified(Corrections[index].A);
            }

            _fromCodes[index] = Corrections[index].Amplified(VoltsPerOhm(tone.CurrentA, tone.PhaseDeg) / voltsPerCode);
        }

        var isCovered = _calibrations?.All(tone => tone.Covers(temperatureC));
        Quality = isCovered switch
        {
            null => FrameQuality.Uncalibrated,
            false => FrameQuality.OutsideTemperature,
            true => FrameQuality.None,
        };
    }
}
