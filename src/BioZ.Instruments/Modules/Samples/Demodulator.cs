using System.Numerics;
using BioZ.Dsp.Dft;
using BioZ.Impedance.Calibration;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Instruments.Modules.Planning;
using BioZ.Lxi.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>Turns one track's frames of ADC codes into impedances, allocating only when range or temperature moves.</summary>
internal sealed class Demodulator
{
    // Small enough that following the drift in steps of this size leaves no visible step.
    private const double TemperatureStepC = 0.05;

    private readonly Track _track;
    private readonly FrameTransform _transform;
    private readonly ToneReader[]? _readers;
    private readonly float[] _offsetsV = new float[PacketHeader.MaxFrames];
    private readonly ToneCalibration[]? _calibrations;
    private readonly Correction[] _fromCodes;
    private readonly float[] _values;
    private readonly DeliveredShare[] _sources;
    private readonly Complex[] _shares;
    private FrameQuality _ofCalibration;
    private bool _lacksShare;
    private Complex[]? _subtractedV;
    private double _widestRangeV;
    private double _voltsPerCode;
    private double _temperatureC;

    /// <param name="sources">For each tone of a track that <see cref="Track.CorrectsSourceLoad"/>; otherwise null.</param>
    public Demodulator(Track track, int samplesPerFrame, CompensatedCalibration? calibration, DeliveredShare[]? sources = null)
    {
        (_track, _sources) = (track, sources ?? []);
        _shares = [.. track.Tones.Select(_ => Complex.One)];
        int[] cycles = [.. track.Tones.Select(tone => (int)Math.Round(tone.FrequencyHz / 1000))];
        _transform = new FrameTransform(samplesPerFrame, cycles);
        _readers = track.Demodulation == Demodulation.Dft
            ? null
            : Array.ConvertAll(cycles, each => new ToneReader(track.Demodulation, samplesPerFrame, each));
        _calibrations = calibration is null ? null : [.. track.Tones.Select(tone => calibration.For(tone.FrequencyHz))];
        _fromCodes = new Correction[track.Tones.Count];
        _values = new float[PacketHeader.MaxFrames * track.Width];
    }

    public int Width => _track.Width;

    /// <summary>Nominal volts under the tones in each frame of the last packet, where the method gives them.</summary>
    public ReadOnlySpan<float> OffsetsV => _offsetsV;

    /// <summary>Those in force. A new array whenever they change.</summary>
    public Correction[] Corrections { get; private set; } = [];

    /// <summary>
    /// The range whose gain is in the values, where that is not the one in use: a carrier is added back as the widest range
    /// reads it, and only a calibration can refer it to another. Recomputing must take out this range's gain.
    /// </summary>
    public double? ReadAsRangeV => _subtractedV is not null && _calibrations is null ? _widestRangeV : null;

    /// <summary>What the calibration, or the lack of one, says against the values.</summary>
    /// <remarks>Without its source's load a value lacks part of its calibration.</remarks>
    public FrameQuality Quality => _ofCalibration | (_lacksShare ? FrameQuality.Uncalibrated : 0);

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

        FollowSources();
        var width = _track.Width;
        for (var frame = 0; frame < header.FrameCount; frame++)
        {
            var row = _values.AsSpan(frame * width, width);
            var offset = FindPhasors(codes.Slice(frame * header.SamplesPerFrame, header.SamplesPerFrame), row);
            _offsetsV[frame] = (float)offset * header.VoltsPerCode;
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

    /// <summary>Tells those who hear these tones how much current flowed in the last of those rows.</summary>
    public void Share(ReadOnlySpan<float> ohms, DeliveredShare[] shares)
    {
        var row = ohms[^Width..];
        for (var tone = 0; tone < shares.Length; tone++)
        {
            shares[tone].Value = Corrections[tone].DeliveredShare(new Complex(row[2 * tone], row[(2 * tone) + 1]));
        }
    }

    /// <summary>The mean of those rows as the widest range would read it, with volts rms in place of amperes.</summary>
    public Tone[] CarrierOf(ReadOnlySpan<float> ohms, double widestRangeV)
    {
        var (sums, frames) = (new Complex[_fromCodes.Length], ohms.Length / Width);
        for (var at = 0; at < ohms.Length; at += 2)
        {
            sums[at / 2 % sums.Length] += new Complex(ohms[at], ohms[at + 1]);
        }

        return [.. _track.Tones.Select((tone, index) =>
        {
            var volts = CorrectionAt(index, widestRangeV).ReadingOf(sums[index] / frames) * VoltsPerOhm(tone);
            return new Tone(tone.FrequencyHz, volts.Magnitude / Math.Sqrt(2), double.RadiansToDegrees(volts.Phase));
        })];
    }

    /// <summary>From now on the codes lack these peak phasors, which are in volts as the widest range reads them.</summary>
    public void AddBack(Complex[] subtractedV, double widestRangeV) =>
        (_subtractedV, _widestRangeV, _voltsPerCode) = (subtractedV, widestRangeV, 0);

    private static Complex VoltsPerOhm(TrackTone tone) => VoltsPerOhm(tone.CurrentA!.Value, tone.PhaseDeg);

    /// <returns>The offset, in codes.</returns>
    private double FindPhasors(ReadOnlySpan<int> codes, Span<float> phasors)
    {
        if (_readers is null)
        {
            _transform.Transform(codes, phasors);
            return 0;
        }

        var offsets = 0.0;
        for (var tone = 0; tone < _readers.Length; tone++)
        {
            var (phasor, offset) = _readers[tone].Read(codes);
            (phasors[2 * tone], phasors[(2 * tone) + 1]) = ((float)phasor.Real, (float)phasor.Imaginary);
            offsets += offset;
        }

        return offsets / _readers.Length;
    }

    private Correction CorrectionAt(int tone, double rangeV) => _calibrations?[tone].At(rangeV, _temperatureC) ?? Correction.None;

    private void FollowSources()
    {
        _lacksShare = false;
        for (var tone = 0; tone < _sources.Length; tone++)
        {
            var share = _sources[tone].Value;
            _lacksShare |= !Complex.IsFinite(share);
            _shares[tone] = Complex.IsFinite(share) ? share : Complex.One;
            ReferToCodes(tone);
        }
    }

    private void Recalibrate(double voltsPerCode, double rangeV, double temperatureC)
    {
        (_voltsPerCode, _temperatureC) = (voltsPerCode, temperatureC);
        Corrections = [.. _track.Tones.Select((_, index) => _track.Applicable(CorrectionAt(index, rangeV)))];
        for (var tone = 0; tone < _fromCodes.Length; tone++)
        {
            ReferToCodes(tone);
        }

        var isCovered = _calibrations?.All(tone => tone.Covers(temperatureC));
        _ofCalibration = isCovered switch
        {
            null => FrameQuality.Uncalibrated,
            false => FrameQuality.OutsideTemperature,
            true => FrameQuality.None,
        };
    }

    private void ReferToCodes(int tone)
    {
        var whole = Corrections[tone].Amplified(_shares[tone] * VoltsPerOhm(_track.Tones[tone]) / _voltsPerCode);
        _fromCodes[tone] = whole;
        if (_subtractedV is not null)
        {
            // (A Z + B) / (C Z + 1) less a constant has the same form, so compensated frames cost no more.
            var codes = _subtractedV[tone] * Corrections[tone].A / CorrectionAt(tone, _widestRangeV).A / _voltsPerCode;
            _fromCodes[tone] = whole with { A = whole.A - (codes * whole.C), B = whole.B - codes };
        }
    }
}
