namespace BioZ.Cardio.PulseWaves;

/// <summary>From delays to velocity, and from velocity to the stiffness of the wall.</summary>
public static class PulseWave
{
    public const double BloodDensityKgPerM3 = 1060;
    public const double PascalsPerMmHg = 133.322387415;

    /// <summary>Distance over delay. The relative uncertainties of the two add up.</summary>
    /// <param name="delayS">Its uncertainty includes that of the clocks.</param>
    public static Finding<Velocity> Velocity(Estimate distanceM, Estimate delayS)
    {
        if (!(distanceM.Value > 0))
        {
            return new NoAnswer("The path to the far site must be the longer one: check the distances.");
        }

        var delay = FormattableString.Invariant($"{1000 * delayS.Value:G4} ± {1000 * delayS.Uncertainty:G2} ms");
        if (!(Math.Abs(delayS.Value) > Math.Max(delayS.Uncertainty, 1e-9)))
        {
            return new NoAnswer($"The delay, {delay}, cannot be told from zero: move the sites apart, or record for longer.");
        }

        return delayS.Value < 0
            ? new NoAnswer($"The pulse reaches the far site first, the delay being {delay}: swap the two sites.")
            : new Velocity(delayS, distanceM / delayS);
    }

    /// <summary>Young's modulus by Moens and Korteweg: <c>E = 2 r rho c^2 / h</c>.</summary>
    public static Estimate WallStiffnessPa(
        Estimate velocityMPerS, Estimate radiusM, Estimate wallThicknessM, double densityKgPerM3 = BloodDensityKgPerM3) =>
        2 * densityKgPerM3 * radiusM * velocityMPerS * velocityMPerS / wallThicknessM;

    /// <summary>
    /// The velocity that a static inflation predicts: <c>c^2 = V dP / (rho dV)</c>. The volumes share any unit.
    /// </summary>
    public static Estimate StaticVelocityMPerS(
        Estimate volume, Estimate pressureStepPa, Estimate volumeStep, double densityKgPerM3 = BloodDensityKgPerM3)
    {
        var squared = volume * pressureStepPa / (densityKgPerM3 * volumeStep);
        return new Estimate(Math.Sqrt(squared.Value), Math.Sqrt(squared.Value) * squared.Relative / 2);
    }
}

public sealed record Velocity(Estimate DelayS, Estimate VelocityMPerS);
