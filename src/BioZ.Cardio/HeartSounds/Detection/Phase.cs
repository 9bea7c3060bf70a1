namespace BioZ.Cardio.HeartSounds.Detection;

/// <summary>What a frame of sound holds: the four parts of the cycle in their order, or no heart that can be followed.</summary>
internal enum Phase
{
    S1,
    Systole,
    S2,
    Diastole,
    Unusable,
}
