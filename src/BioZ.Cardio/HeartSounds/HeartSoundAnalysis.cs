using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Cardio.HeartSounds.Detection;

namespace BioZ.Cardio.HeartSounds;

/// <summary>
/// From microphones to beats: removes the room if there is a reference, and finds S1 and S2. One channel goes to the detector as
/// it is, since the methods that need no reference remove faint sounds too.
/// </summary>
public sealed class HeartSoundAnalysis(double rateHz, bool hasReference)
{
    private readonly HeartSoundDenoiser? _denoiser = hasReference ? new(rateHz, hasReference) : null;

    /// <summary>The results so far. Feed it only through this class.</summary>
    public HeartSoundDetector Detector { get; } = new(rateHz);

    /// <summary>Whether the reference has so far been silent, or a copy of the main microphone.</summary>
    public bool ReferenceIsUseless => _denoiser is { ReferenceIsUseless: true };

    /// <summary>Takes a block of any size. Gives the samples that went on to the detector, valid until the next call.</summary>
    public ReadOnlySpan<float> Push(ReadOnlySpan<float> main, ReadOnlySpan<float> reference = default) =>
        Detect(_denoiser is null ? main : _denoiser.Push(main, reference));

    /// <summary>Announces that so many samples were lost. Gives those from before the gap that were still held back.</summary>
    public ReadOnlySpan<float> Skip(long count)
    {
        var rest = count > 0 ? Drain() : [];
        Detector.Skip(count);
        return rest;
    }

    /// <summary>Announces the end, and gives the samples that were still held back.</summary>
    public ReadOnlySpan<float> Finish()
    {
        var rest = Drain();
        Detector.Finish();
        return rest;
    }

    private ReadOnlySpan<float> Drain() => _denoiser is null ? [] : Detect(_denoiser.Flush());

    private ReadOnlySpan<float> Detect(ReadOnlySpan<float> sound)
    {
        Detector.Push(sound);
        return sound;
    }
}
