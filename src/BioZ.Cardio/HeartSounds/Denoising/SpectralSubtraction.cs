using System.Numerics;
using BioZ.Dsp.Spectra;
using MathNet.Numerics;

namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>
/// Subtracts the noise's power from each bin, down to a floor. With no reference, the noise is measured between the heart sounds:
/// in the quieter half of the frames of the last four seconds.
/// </summary>
internal sealed class SpectralSubtraction : NoiseRemover
{
    private const int FrameSize = 128, Hop = 32, Bins = (FrameSize / 2) + 1;
    private const int BlockFrames = 64, RememberedFrames = 4 * BlockFrames;
    private const double OverSubtraction = 2;
    private const double LeastPowerGain = 0.01;

    private readonly ShortTimeFft _fft = new(FrameSize, Hop);
    private readonly OverlapAdd _inverse;
    private readonly Complex[][] _frames = [.. Enumerable.Range(0, RememberedFrames).Select(_ => new Complex[Bins])];
    private readonly Complex[] _cleaned = new Complex[Bins];
    private long _received, _sent;

    public SpectralSubtraction() => _inverse = new OverlapAdd(FrameSize, Hop, Output);

    public override void Push(ReadOnlySpan<float> main, ReadOnlySpan<float> reference)
    {
        _fft.Push(main);
        while (_fft.TryRead(out var spectrum))
        {
            spectrum.CopyTo(_frames[_received++ % RememberedFrames]);
            if (_received - _sent == BlockFrames)
            {
                CleanWaitingFrames();
            }
        }
    }

    public override void End()
    {
        _fft.End();
        Push([], []);
        CleanWaitingFrames();
        _inverse.End();
    }

    private void CleanWaitingFrames()
    {
        var known = (int)Math.Min(_received, RememberedFrames);
        var quiet = _frames.Take(known).OrderBy(frame => frame.Sum(bin => bin.MagnitudeSquared()))
            .Take((known + 1) / 2).ToArray();
        double[] noise =
            [.. Enumerable.Range(0, Bins).Select(bin => quiet.Sum(frame => frame[bin].MagnitudeSquared()) / quiet.Length)];
        for (; _sent < _received; _sent++)
        {
            var frame = _frames[_sent % RememberedFrames];
            for (var bin = 0; bin < Bins; bin++)
            {
                var kept = 1 - (OverSubtraction * noise[bin] / frame[bin].MagnitudeSquared());
                _cleaned[bin] = frame[bin] * Math.Sqrt(double.MaxNumber(kept, LeastPowerGain));
            }

            _inverse.Add(_cleaned);
        }
    }
}
