using BioZ.Cardio.Streaming;

namespace BioZ.Cardio.Icg;

/// <summary>The marks of one beat, in seconds; null where a point was not found.</summary>
/// <param name="QS">The onset of the QRS complex.</param>
/// <param name="BS">The aortic valve opens.</param>
/// <param name="CS">dZ/dt peaks.</param>
/// <param name="XS">The aortic valve closes.</param>
/// <param name="PeakDzdt">At C, from zero, in the unit of dZ/dt.</param>
public readonly record struct IcgBeat(double QS, double RS, double? BS, double? CS, double? XS, double? PeakDzdt)
{
    public double? PreEjectionS => BS - QS;

    public double? EjectionS => XS - BS;
}

/// <summary>What the ensemble average shows. Uncertainties are standard errors from the scatter of single beats.</summary>
/// <param name="PreEjectionS">Null if the average shows no B.</param>
/// <param name="EjectionS">Null if the average shows no B or no X.</param>
/// <param name="Ensemble">The average dZ/dt, the R wave being at time zero.</param>
/// <param name="Marks">The points on <paramref name="Ensemble"/>.</param>
/// <param name="Quality">The correlation between the averages of the odd and of the even beats.</param>
public sealed record IcgSummary(
    int Beats, double HeartRatePerMin, Estimate? PreEjectionS, Estimate? EjectionS, Estimate PeakDzdt,
    Finding<StrokeEstimate> Stroke, double Quality, Waveform Ensemble, IcgBeat Marks)
{
    /// <summary>Why the signal does not look like the <see cref="IcgInput"/> that it was taken for; null if it does.</summary>
    public string? Warning { get; init; }
}

/// <summary>
/// Kubicek's estimates. The uncertainty covers the inputs and not the model, which can be far off for one person.
/// </summary>
public sealed record StrokeEstimate(Estimate StrokeVolumeMl, Estimate CardiacOutputLPerMin, double BaseImpedanceOhms)
{
    /// <summary><c>rho (L / Z0)^2 LVET (dZ/dt)max</c>.</summary>
    public static StrokeEstimate Kubicek(
        double bloodResistivityOhmCm, Estimate electrodeDistanceM, double baseImpedanceOhms, Estimate ejectionS,
        Estimate peakOhmsPerS, double heartRatePerMin)
    {
        var cmPerOhm = 100 * electrodeDistanceM / baseImpedanceOhms;
        var volumeMl = bloodResistivityOhmCm * cmPerOhm * cmPerOhm * ejectionS * peakOhmsPerS;
        return new StrokeEstimate(volumeMl, volumeMl * (heartRatePerMin / 1000), baseImpedanceOhms);
    }
}
