namespace BioZ.Emulator.Timing;

/// <summary>What is drawn anew each time a module is switched on.</summary>
/// <param name="ReadyNs">True time from which its settings are in place.</param>
internal sealed record PowerUp(VirtualOscillator Clock, long ReadyNs, int NoiseSeed)
{
    // Never from the seed: a restarted emulator must not pass for the one before it.
    public uint BootIdentity { get; } = (uint)Random.Shared.NextInt64(1, uint.MaxValue);
}
