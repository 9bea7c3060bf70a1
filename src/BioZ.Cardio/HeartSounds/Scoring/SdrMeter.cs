using System.Numerics.Tensors;
using BioZ.Dsp;
using BioZ.Dsp.Resampling;

namespace BioZ.Cardio.HeartSounds.Scoring;

/// <summary>
/// The signal-to-distortion ratio: a clean signal's power over the mean square error, after aligning the two within 25 ms and
/// scaling them to equal power. Sound above 2 kHz is left out. Either input may run ahead; NaN marks a gap.
/// </summary>
internal sealed class SdrMeter(double rateHz)
{
    private const double WorkingRateHz = 4000;
    private const int MaxLag = 100, BlockSize = 1024;

    // The sums are exact only so far, which makes 60 dB the most that is shown.
    private const double LeastError = 1e-6;

    private readonly Resampler _cleanDown = new(rateHz, WorkingRateHz), _signalDown = new(rateHz, WorkingRateHz);
    private readonly SampleBacklog _clean = Padded(), _signal = new();
    private readonly Moments _cleanMoments = new(), _signalMoments = new();
    private readonly double[] _products = new double[(2 * MaxLag) + 1];

    /// <summary>Null while either signal is flat.</summary>
    public double? Decibels
    {
        get
        {
            var covariance = (_products.Max() / _signalMoments.Count) - (_cleanMoments.Mean * _signalMoments.Mean);
            var error = 2 - (2 * covariance / Math.Sqrt(_cleanMoments.Variance * _signalMoments.Variance));
            return double.IsFinite(error) ? -10 * Math.Log10(Math.Max(error, LeastError)) : null;
        }
    }

    public static double? Of(ReadOnlySpan<float> clean, ReadOnlySpan<float> signal, double rateHz)
    {
        var meter = new SdrMeter(rateHz);
        meter.Push(clean, signal);
        meter.Finish();
        return meter.Decibels;
    }

    /// <summary>Takes the next samples of each; the two blocks may differ in length.</summary>
    public void Push(ReadOnlySpan<float> clean, ReadOnlySpan<float> signal)
    {
        _clean.Add(_cleanDown.Push(clean));
        _signal.Add(_signalDown.Push(signal));
        Correlate();
    }

    /// <summary>Counts the last samples too, as far as both signals go.</summary>
    public void Finish()
    {
        _clean.Add(_cleanDown.Flush());
        _signal.Add(_signalDown.Flush());
        _clean.Extend(MaxLag);
        Correlate();
    }

    private static SampleBacklog Padded()
    {
        var backlog = new SampleBacklog();
        backlog.Extend(MaxLag);
        return backlog;
    }

    private void Correlate()
    {
        Span<float> around = stackalloc float[BlockSize + (2 * MaxLag)];
        while (Math.Min(BlockSize, Math.Min(_signal.Count, _clean.Count - (2 * MaxLag))) is > 0 and var count)
        {
            for (var k = 0; k < count + (2 * MaxLag); k++)
            {
                around[k] = float.IsFinite(_clean.Samples[k]) ? _clean.Samples[k] : 0;
            }

            var clean = _clean.Samples.Slice(MaxLag, count);
            var signal = _signal.Take(count);
            for (var k = 0; k < count; k++)
            {
                if (float.IsFinite(clean[k] + signal[k]))
                {
                    _cleanMoments.Add(clean.Slice(k, 1));
                    _signalMoments.Add(signal.Slice(k, 1));
                }
                else
                {
                    signal[k] = 0;
                }
            }

            for (var lag = 0; lag < _products.Length; lag++)
            {
                _products[lag] += TensorPrimitives.Dot<float>(signal, around.Slice(lag, count));
            }

            _clean.Take(count);
        }
    }
}
