using System.Numerics;
using FftFlat;
using MathNet.Numerics;

namespace BioZ.Dsp.Spectra;

/// <summary>The inverse of <see cref="ShortTimeFft"/>: appends to <paramref name="output"/>, with no delay.</summary>
/// <param name="hop">At most half of <paramref name="size"/>.</param>
public sealed class OverlapAdd(int size, int hop, SampleBacklog output)
{
    private readonly RealFourierTransform _fft = new(size);
    private readonly double[] _window = Window.HannPeriodic(size);
    private readonly double[] _sum = new double[size], _weight = new double[size];
    private int _paddingLeft = size / 2;

    /// <summary>Adds the next frame, and overwrites <paramref name="spectrum"/>.</summary>
    public void Add(Span<Complex> spectrum)
    {
        var frame = _fft.Inverse(spectrum);
        for (var k = 0; k < size; k++)
        {
            _sum[k] += frame[k] * _window[k];
            _weight[k] += _window[k] * _window[k];
        }

        Emit(hop);
    }

    /// <summary>Gives the samples up to the last frame's centre.</summary>
    public void End() => Emit((size / 2) - hop);

    private void Emit(int count)
    {
        var skipped = Math.Min(count, _paddingLeft);
        _paddingLeft -= skipped;
        for (var k = skipped; k < count; k++)
        {
            output.Add((float)(_sum[k] / _weight[k]));
        }

        Shift(_sum, count);
        Shift(_weight, count);
    }

    private static void Shift(Span<double> values, int count)
    {
        values[count..].CopyTo(values);
        values[^count..].Clear();
    }
}
