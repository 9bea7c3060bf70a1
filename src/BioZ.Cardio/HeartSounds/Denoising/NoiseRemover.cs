using BioZ.Dsp;

namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>
/// One method at its own sample rate, for one unbroken stretch. Its output may come late, but is never shifted.
/// </summary>
internal abstract class NoiseRemover
{
    public const int PublishedRateHz = 2000;

    public SampleBacklog Output { get; } = new();

    /// <param name="reference">As long as <paramref name="main"/>; empty for a method that needs none.</param>
    public abstract void Push(ReadOnlySpan<float> main, ReadOnlySpan<float> reference);

    /// <summary>Puts out all that is held back, and perhaps some padding after it.</summary>
    public virtual void End()
    {
    }
}
