using System.Numerics;
using System.Numerics.Tensors;
using BioZ.Dsp;
using FftFlat;

namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>ISSC: keeps the bins in which the main microphone is clearly the louder, then flattens narrow spikes.</summary>
internal sealed class SpectralComparison(DenoiseSettings settings) : NoiseRemover
{
    private const int FrameSize = 2048;
    private const double BinHz = (double)PublishedRateHz / FrameSize;
    private const double SuppressedGain = 0.001;
    private const double SparedFromHz = 70, SparedToHz = 97;

    private readonly RealFourierTransform _fft = new(FrameSize);
    private readonly SampleBacklog _main = new(), _reference = new();
    private readonly double[] _mainFrame = new double[FrameSize + 2], _referenceFrame = new double[FrameSize + 2];

    public override void Push(ReadOnlySpan<float> main, ReadOnlySpan<float> reference)
    {
        _main.Add(main);
        _reference.Add(reference);
        while (_main.Count >= FrameSize)
        {
            var spectrum = Transform(_main, _mainFrame);
            var room = Transform(_reference, _referenceFrame);
            for (var bin = 0; bin < spectrum.Length; bin++)
            {
                var isHeart = spectrum[bin].Magnitude >= settings.IsscKeepRatio * room[bin].Magnitude;
                spectrum[bin] *= isHeart && bin * BinHz >= settings.IsscLowestHz ? 1 : SuppressedGain;
            }

            FlattenSpikes(spectrum);
            TensorPrimitives.ConvertTruncating<double, float>(_fft.Inverse(spectrum)[..FrameSize], Output.Extend(FrameSize));
        }
    }

    public override void End() => Push(new float[FrameSize - 1], new float[FrameSize - 1]);

    private Span<Complex> Transform(SampleBacklog samples, double[] frame)
    {
        TensorPrimitives.ConvertTruncating<float, double>(samples.Take(FrameSize), frame);
        return _fft.Forward(frame);
    }

    private void FlattenSpikes(Span<Complex> spectrum)
    {
        for (int left = 0, right; left < spectrum.Length - 1; left = right)
        {
            var peak = left;
            while (peak < spectrum.Length - 1 && spectrum[peak + 1].Magnitude > spectrum[peak].Magnitude)
            {
                peak++;
            }

            right = Math.Min(peak + 1, spectrum.Length - 1);
            while (right < spectrum.Length - 1 && spectrum[right + 1].Magnitude <= spectrum[right].Magnitude)
            {
                right++;
            }

            var (before, top, after) = (spectrum[left].Magnitude, spectrum[peak].Magnitude, spectrum[right].Magnitude);
            var prominence = (((top - before) / before) + ((top - after) / after)) / 2;
            if (peak > left && prominence > settings.IsscSpikeRatio && peak * BinHz is < SparedFromHz or > SparedToHz)
            {
                for (var bin = left + 1; bin < right; bin++)
                {
                    var level = double.Lerp(before, after, (double)(bin - left) / (right - left));
                    spectrum[bin] = Complex.FromPolarCoordinates(level, spectrum[bin].Phase);
                }
            }
        }
    }
}
