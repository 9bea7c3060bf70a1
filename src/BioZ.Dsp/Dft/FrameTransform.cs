namespace BioZ.Dsp.Dft;

/// <summary>A frame's phasors at any number of tones, by the tone DFT or an FFT, whichever is faster. For one thread.</summary>
public sealed class FrameTransform
{
    // Costs in units of one vector of samples for one tone of the DFT, as the fft benchmark measures them.
    private const double FftWorkCost = 7;
    private const double FftToneCost = 20;

    private readonly ToneDft[] _dfts = [];
    private readonly ToneFft? _fft;

    /// <param name="cyclesPerFrame">Each tone's whole cycles in one frame. Undersampled tones are allowed.</param>
    public FrameTransform(int samplesPerFrame, ReadOnlySpan<int> cyclesPerFrame)
        : this(samplesPerFrame, cyclesPerFrame, IsFftFaster(samplesPerFrame, cyclesPerFrame.Length))
    {
    }

    internal FrameTransform(int samplesPerFrame, ReadOnlySpan<int> cyclesPerFrame, bool byFft)
    {
        ArgumentOutOfRangeException.ThrowIfZero(cyclesPerFrame.Length);
        if (byFft)
        {
            _fft = new ToneFft(samplesPerFrame, cyclesPerFrame);
            return;
        }

        _dfts = [.. cyclesPerFrame.ToArray().Chunk(ToneDft.MaxTones).Select(cycles => new ToneDft(samplesPerFrame, cycles))];
    }

    /// <inheritdoc cref="ToneDft.Transform"/>
    public void Transform(ReadOnlySpan<int> codes, Span<float> phasors)
    {
        _fft?.Transform(codes, phasors);
        foreach (var dft in _dfts)
        {
            dft.Transform(codes, phasors);
            phasors = phasors[(2 * dft.ToneCount)..];
        }
    }

    internal static bool IsFftFaster(int samplesPerFrame, int tones) => ToneFft.Work(samplesPerFrame) is { } work
        && (FftWorkCost * work) + (FftToneCost * tones) < (double)tones * samplesPerFrame / ToneDft.WidestLanes;
}
