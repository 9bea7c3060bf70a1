using BioZ.Dsp;
using BioZ.Dsp.Wavelets;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>
/// Soft universal thresholding of the stationary wavelet transform. Room noise is not white, so each level's noise is measured
/// on that level, by its median.
/// </summary>
internal sealed class WaveletThresholding(int levels) : NoiseRemover
{
    private const int BlockSize = 8192;
    private const float MedianOfUnitNoise = 0.6745f;

    private readonly int _margin = StationaryWavelet.Reach(levels);
    private readonly SampleBacklog _samples = new();

    public override void Push(ReadOnlySpan<float> main, ReadOnlySpan<float> reference)
    {
        if (_samples.Count == 0 && !main.IsEmpty)
        {
            _samples.Extend(_margin).Fill(main[0]);
        }

        _samples.Add(main);

        // Some samples are kept waiting, so that the last block is never too short to measure its noise.
        while (_samples.Count >= BlockSize + (BlockSize / 4) + (2 * _margin))
        {
            Clean(BlockSize);
        }
    }

    public override void End()
    {
        if (_samples.Count > 0)
        {
            var last = _samples.Samples[^1];
            _samples.Extend(_margin).Fill(last);
            Clean(_samples.Count - (2 * _margin));
        }
    }

    private void Clean(int count)
    {
        var bands = StationaryWavelet.Forward(_samples.Samples[..(count + (2 * _margin))], levels);
        foreach (var details in bands[..^1])
        {
            var noise = ArrayStatistics.MedianInplace(Array.ConvertAll(details[_margin..^_margin], Math.Abs)) / MedianOfUnitNoise;
            var threshold = noise * MathF.Sqrt(2 * MathF.Log(BlockSize));
            foreach (ref var detail in details.AsSpan())
            {
                detail -= Math.Clamp(detail, -threshold, threshold);
            }
        }

        Output.Add(StationaryWavelet.Inverse(bands).AsSpan(_margin, count));
        _samples.Take(count);
    }
}
