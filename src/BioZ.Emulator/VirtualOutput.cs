namespace BioZ.Emulator;

/// <summary>One tone of a virtual module's source.</summary>
/// <param name="CurrentA">Amperes rms.</param>
public readonly record struct VirtualTone(double FrequencyHz, double CurrentA, double PhaseDegrees);

/// <summary>What a virtual module's source really does, whatever a host believes.</summary>
/// <param name="Tones">As set; they flow only while <paramref name="IsOn"/>.</param>
/// <param name="IsOnFixture">The current goes into the fixture, not into the electrodes.</param>
/// <param name="Trip"><c>NONE</c>, <c>WDOG</c>, <c>LINK</c> or <c>STOP</c>.</param>
public sealed record VirtualOutput(bool IsOn, IReadOnlyList<VirtualTone> Tones, bool IsOnFixture, string Trip);
