using System.Numerics;
using FftFlat;
using MathNet.Numerics;

namespace BioZ.Dsp.Spectra;

/// <summary>
/// Cuts a stream into Hann-windowed frames and gives their spectra. Frame <c>k</c> is centred on sample <c>k * hop</c>; the first
/// and last values are held beyond the ends.
/// </summary>
/// <param name="size">A power of two.</param>
public sealed class ShortTimeFft(int size, int hop)
{
    private readonly RealFourierTransform _fft = new(size);
    private readonly double[] _window = Window.HannPeriodic(size);
    private readonly double[] _frame = new double[size + 2];
    private readonly SampleBacklog _samples = new();
    private bool _started;

    public void Push(ReadOnlySpan<float> samples)
    {
        if (!_started && !samples.IsEmpty)
        {
            _samples.Extend(size / 2).Fill(samples[0]);
            _started = true;
        }

        _samples.Add(samples);
    }

    /// <summary>Ends the stream, so that the frames up to one hop beyond its last sample can be read.</summary>
    public void End()
    {
        if (_samples.Count > 0)
        {
            var last = _samples.Samples[^1];
            _samples.Extend((size / 2) + hop - 1).Fill(last);
        }
    }

    /// <summary>Gives the next spectrum, valid until the next call, if all its samples have come.</summary>
    public bool TryRead(out Span<Complex> spectrum)
    {
        if (_samples.Count < size)
        {
            spectrum = [];
            return false;
        }

        var samples = _samples.Samples;
        for (var k = 0; k < size; k++)
        {
            _frame[k] = samples[k] * _window[k];
        }

        _samples.Take(hop);
        spectrum = _fft.Forward(_frame);
        return true;
    }
}
