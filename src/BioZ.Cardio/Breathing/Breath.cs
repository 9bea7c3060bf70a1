using BioZ.Cardio.Streaming;

namespace BioZ.Cardio.Breathing;

/// <param name="TimeS">The end of inspiration, where impedance is highest.</param>
/// <param name="Depth">In the signal's unit.</param>
/// <param name="Quality">From 0, as small as noise and heartbeat allow, to 1.</param>
/// <param name="FollowsGap">Whether breaths before it may have been lost in a gap.</param>
public readonly record struct Breath(double TimeS, double Depth, double Quality, bool FollowsGap);

/// <param name="RatePerMin">From the mean of the intervals that span no gap, with its standard error.</param>
/// <param name="Quality">The breaths' mean quality.</param>
public sealed record BreathingSummary(int Breaths, Estimate RatePerMin, double Quality);

/// <summary>One hop of the signal, taken apart. The two waves add up to the signal below 12 Hz.</summary>
/// <param name="Breathing">Keeps the signal's mean.</param>
/// <param name="Heartbeat">Null where no heartbeat could be followed.</param>
public sealed record SeparatedWaves(Waveform Breathing, Waveform? Heartbeat);
