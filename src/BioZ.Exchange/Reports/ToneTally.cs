using BioZ.Analysis;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports;

/// <summary>What speaks against one tone's usable frames: their noise, and an uncertain phase.</summary>
internal struct ToneTally
{
    // A sudden change in the tissue looks like noise, but only for a moment.
    private const double MaxNoisyShare = 0.1;

    private (float Re, float Im) _previous;
    private (double StepSquares, double Magnitudes) _window;
    private long _noisyFrames;

    public long Frames { get; private set; }
    public long UncertainPhases { get; private set; }

    /// <summary>The Live page would have called it noisy for over a tenth of the time.</summary>
    public readonly bool IsNoisy => _noisyFrames > MaxNoisyShare * Frames;

    public void Add(float re, float im, bool isPhaseUncertain)
    {
        if (!float.IsFinite(re) || !float.IsFinite(im))
        {
            return;
        }

        const int WindowFrames = FrameNoise.JudgedFrames;
        var (stepRe, stepIm) = Frames++ % WindowFrames == 0 ? (0.0, 0.0) : (re - _previous.Re, im - _previous.Im);
        var magnitude = TrackQuantity.Magnitude.Of(re, im);
        _window = (_window.StepSquares + (stepRe * stepRe) + (stepIm * stepIm), _window.Magnitudes + magnitude);
        _previous = (re, im);
        UncertainPhases += isPhaseUncertain ? 1 : 0;
        if (Frames % WindowFrames == 0)
        {
            _noisyFrames += FrameNoise.IsNoisy(
                FrameNoise.NoiseOf(_window.StepSquares, WindowFrames), _window.Magnitudes / WindowFrames) ? WindowFrames : 0;
            _window = default;
        }
    }
}
