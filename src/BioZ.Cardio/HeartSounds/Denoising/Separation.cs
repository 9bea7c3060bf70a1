using System.Numerics;
using BioZ.Dsp.Spectra;

namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>Streams sound through <see cref="SeparationFit"/>: a new fit every three seconds, over the last twelve.</summary>
internal sealed class Separation : NoiseRemover
{
    public const int RateHz = 4000;
    public const int FrameSize = 1024;

    private const int Hop = FrameSize / 4;
    private const int BlockFrames = 48;
    private const int LookAheadFrames = 16;
    private const int FirstFitFrames = 3 * BlockFrames;
    private const int LeastFrames = 32;

    private readonly ShortTimeFft _mainFft = new(FrameSize, Hop), _referenceFft = new(FrameSize, Hop);
    private readonly SeparationFit _fit = new();
    private readonly Complex[] _spectrum = new Complex[SeparationFit.Bins];
    private readonly OverlapAdd _inverse;
    private int _filled, _sent;

    public Separation() => _inverse = new OverlapAdd(FrameSize, Hop, Output);

    /// <summary>Whether, in the latest fit, the reference was silent or only a copy of the main microphone.</summary>
    public bool ReferenceIsUseless { get; private set; }

    /// <summary>Whether too little has come to fit: a fit to a second of sound would remove whatever it was given.</summary>
    public bool IsTooShort => _filled < LeastFrames;

    public override void Push(ReadOnlySpan<float> main, ReadOnlySpan<float> reference)
    {
        _mainFft.Push(main);
        _referenceFft.Push(reference);
        while (_mainFft.TryRead(out var mainSpectrum) && _referenceFft.TryRead(out var referenceSpectrum))
        {
            if (_filled == BinHistory.Frames)
            {
                Array.ForEach(_fit.Main, bin => bin.DropOldest(BlockFrames));
                Array.ForEach(_fit.Reference, bin => bin.DropOldest(BlockFrames));
                (_filled, _sent) = (_filled - BlockFrames, _sent - BlockFrames);
            }

            for (var bin = 0; bin < SeparationFit.Bins; bin++)
            {
                (_fit.Main[bin][_filled], _fit.Reference[bin][_filled]) = (mainSpectrum[bin], referenceSpectrum[bin]);
            }

            if (++_filled >= FirstFitFrames && _filled % BlockFrames == 0)
            {
                SendUpTo(_filled - LookAheadFrames);
            }
        }
    }

    public override void End()
    {
        _mainFft.End();
        _referenceFft.End();
        Push([], []);
        SendUpTo(_filled);
        _inverse.End();
    }

    private void SendUpTo(int endFrame)
    {
        ReferenceIsUseless = _fit.ReferenceIsUseless();
        var heart = ReferenceIsUseless || IsTooShort ? _fit.Main : _fit.Separate(_filled);
        for (; _sent < endFrame; _sent++)
        {
            for (var bin = 0; bin < _spectrum.Length; bin++)
            {
                _spectrum[bin] = heart[bin][_sent];
            }

            _inverse.Add(_spectrum);
        }
    }
}
