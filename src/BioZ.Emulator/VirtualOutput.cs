using System.Numerics;

namespace BioZ.Emulator;

/// <summary>One tone of a virtual module's source.</summary>
/// <param name="CurrentA">Amperes rms.</param>
public readonly record struct VirtualTone(double FrequencyHz, double CurrentA, double PhaseDegrees)
{
    internal Complex PeakA => Complex.FromPolarCoordinates(Math.Sqrt(2) * CurrentA, double.DegreesToRadians(PhaseDegrees));
}

/// <summary>What a virtual module's sources really do, whatever a host believes.</summary>
/// <param name="Tones">Of all sources, as set; they flow only while <paramref name="IsOn"/>.</param>
/// <param name="IsOnFixture">The current goes into the fixture or the ring, not into the electrodes.</param>
/// <param name="Trip"><c>NONE</c>, <c>WDOG</c>, <c>LINK</c> or <c>STOP</c>.</param>
public sealed record VirtualOutput(bool IsOn, IReadOnlyList<VirtualTone> Tones, bool IsOnFixture, string Trip)
{
    /// <summary>One frame of amperes in place of tones, or nothing.</summary>
    public IReadOnlyList<float> Waveform { get; init; } = [];
}
