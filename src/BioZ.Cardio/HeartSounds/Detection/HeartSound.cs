namespace BioZ.Cardio.HeartSounds.Detection;

public enum HeartSoundKind
{
    S1,
    S2,
}

/// <summary>A first or second heart sound. Times are seconds from the first sample.</summary>
/// <param name="BeatS">For intervals: a steadier time near S1's centre, found from the whole beat. For S2, its centre.</param>
/// <param name="Confidence">From 0 to 1: the mean probability that the detector gave this kind over the sound.</param>
/// <param name="FollowsGap">Whether sounds just before it may have been missed, in a gap or an unusable stretch.</param>
public readonly record struct HeartSound(
    HeartSoundKind Kind, double StartS, double CentreS, double EndS, double BeatS, double Confidence, bool FollowsGap);
