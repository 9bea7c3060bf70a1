namespace BioZ.Cardio.PulseWaves;

public enum DelayMethod
{
    /// <summary>The slope of the transfer function's phase, in the band where the sites are coherent.</summary>
    Phase,

    /// <summary>The peak of the cross-correlation.</summary>
    Correlation,

    /// <summary>From foot to foot, by intersecting tangents.</summary>
    Foot,
}

/// <summary>One point of the coherence and phase plots.</summary>
/// <param name="Coherence">Magnitude squared, from 0 to 1.</param>
/// <param name="PhaseDegrees">Of the far site against the near one, unwrapped along the line <c>-360 f delay</c>.</param>
/// <param name="IsUsed">Whether it lies in the coherent band.</param>
public readonly record struct CoherencePoint(double FrequencyHz, double Coherence, double PhaseDegrees, bool IsUsed);

/// <param name="DelayS">Its uncertainty is the standard error plus the clock's.</param>
/// <param name="Quality">From 0 to 1: the mean coherence in the band, the correlation, or the share of pulses kept.</param>
/// <param name="Arrivals">The marks; empty for phase and correlation.</param>
/// <param name="Spectrum">The plots; empty for a delay from arrivals.</param>
public sealed record TwoSiteResult(
    Estimate DelayS, Estimate VelocityMPerS, double Quality, IReadOnlyList<ArrivalPair> Arrivals,
    IReadOnlyList<CoherencePoint> Spectrum);

internal sealed record PulseDelay(
    Estimate DelayS, double Quality, IReadOnlyList<ArrivalPair> Arrivals, IReadOnlyList<CoherencePoint> Spectrum)
{
    public static Finding<TwoSiteResult> Over(Finding<PulseDelay> delay, Estimate distanceM, double clockErrorS)
    {
        if (delay.Value is not { } found)
        {
            return new NoAnswer(delay.Reason!);
        }

        var velocity = PulseWave.Velocity(distanceM, found.DelayS - new Estimate(0, clockErrorS));
        return velocity.HasValue
            ? new TwoSiteResult(
                velocity.Value.DelayS, velocity.Value.VelocityMPerS, found.Quality, found.Arrivals, found.Spectrum)
            : new NoAnswer(velocity.Reason);
    }
}
