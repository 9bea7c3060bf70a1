using MathNet.Numerics;

namespace BioZ.Dsp.Demodulation;

/// <summary>The equally spaced phases of a tone on which a frame's samples fall, in whatever order they visit them.</summary>
internal readonly struct SamplePhases
{
    private readonly long _stride;

    public SamplePhases(int samplesPerFrame, int cyclesPerFrame)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(samplesPerFrame, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(cyclesPerFrame, 1);
        var repeats = (int)Euclid.GreatestCommonDivisor(samplesPerFrame, cyclesPerFrame);
        (Count, _stride) = (samplesPerFrame / repeats, cyclesPerFrame / repeats);
    }

    /// <summary>How many there are, which is also after how many samples they repeat.</summary>
    public int Count { get; }

    /// <summary>From 0 to under <see cref="Count"/>.</summary>
    public int Of(int sample) => (int)(sample * _stride % Count);
}
