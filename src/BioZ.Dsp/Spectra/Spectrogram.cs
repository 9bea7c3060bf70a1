using System.Numerics;
using System.Numerics.Tensors;
using BioZ.Dsp.Resampling;
using MathNet.Numerics;

namespace BioZ.Dsp.Spectra;

/// <summary>
/// A picture of a stream of any length, in bounded memory: when the columns run out, neighbours are merged and each covers twice
/// the time. Samples that are not numbers are gaps.
/// </summary>
public sealed class Spectrogram
{
    private const int FrameSize = 128;
    private const int Hop = 16;

    private readonly Resampler _resampler;
    private readonly ShortTimeFft _fft = new(FrameSize, Hop);
    private readonly List<float[]> _powerSums = [];
    private readonly List<int> _frameCounts = [];
    private readonly double _topHz;
    private readonly int _maxColumns;
    private long _frames, _framesPerColumn = 1;

    /// <param name="topHz">The frequency of the last of the 65 rows; the first is at zero.</param>
    public Spectrogram(double rateHz, double topHz = 1000, int maxColumns = 1000)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(maxColumns, 2);
        _resampler = new Resampler(rateHz, 2 * topHz);
        (_topHz, _maxColumns) = (topHz, maxColumns - (maxColumns % 2));
    }

    public double RowStepHz => 2 * _topHz / FrameSize;

    public double ColumnStepS => _framesPerColumn * Hop / (2 * _topHz);

    public void Push(ReadOnlySpan<float> samples)
    {
        _fft.Push(_resampler.Push(samples));
        Collect();
    }

    /// <summary>Ends the stream and adds its last columns.</summary>
    public void Finish()
    {
        _fft.Push(_resampler.Flush());
        _fft.End();
        Collect();
    }

    /// <summary>
    /// The columns so far, in decibels: a sine of amplitude 1 reads 0, silence -200, and a gap is not a number.
    /// </summary>
    public float[][] ToDecibels() =>
        [.. _powerSums.Zip(_frameCounts, (sums, frames) => Array.ConvertAll(sums, sum => Decibels(sum / frames)))];

    private static float Decibels(float power) => 10 * MathF.Log10(power + 1e-20f);

    private void Collect()
    {
        for (; _fft.TryRead(out var spectrum); _frames++)
        {
            if (_frames == _maxColumns * _framesPerColumn)
            {
                MergeNeighbours();
            }

            if (_frames % _framesPerColumn == 0)
            {
                _powerSums.Add(new float[spectrum.Length]);
                _frameCounts.Add(0);
            }

            if (Complex.IsFinite(spectrum[0]))
            {
                _frameCounts[^1]++;
                for (var row = 0; row < spectrum.Length; row++)
                {
                    _powerSums[^1][row] += (float)(spectrum[row] / (FrameSize / 4)).MagnitudeSquared();
                }
            }
        }
    }

    private void MergeNeighbours()
    {
        for (var column = 0; column < _maxColumns / 2; column++)
        {
            TensorPrimitives.Add(_powerSums[column], _powerSums[column + 1], _powerSums[column]);
            _frameCounts[column] += _frameCounts[column + 1];
            _powerSums.RemoveAt(column + 1);
            _frameCounts.RemoveAt(column + 1);
        }

        _framesPerColumn *= 2;
    }
}
