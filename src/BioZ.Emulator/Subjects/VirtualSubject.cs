namespace BioZ.Emulator.Subjects;

/// <summary>
/// One person for a whole rack: one heart drives every signal. All is a function of true time, in seconds since 1970, so the
/// truth can be asked for any stretch, past or future.
/// </summary>
public sealed record VirtualSubject
{
    private const double FurtherSiteM = 0.01;

    /// <summary>One for each module; by default chest, upper arm and wrist. Further modules follow 1 cm apart.</summary>
    public IReadOnlyList<SubjectSite> Sites { get; init; } =
        [new(0, Sensor.Ecg), new(0.3), new(0.75, Sensor.Pulse, Sensor.MainMicrophone, Sensor.ReferenceMicrophone)];

    /// <summary>The mean, from 40 to 180.</summary>
    public double HeartRatePerMin { get; init; } = 72;

    /// <summary>The mean, from 4 to 60.</summary>
    public double BreathsPerMin { get; init; } = 15;

    /// <summary>Of the pulse wave, from 1 to 50.</summary>
    public double VelocityMPerS { get; init; } = 7;

    /// <summary>The width of a pacemaker's pulses, from 0.1 to 2 ms. A paced heart keeps one rate.</summary>
    public double? PacingPulseS { get; init; }

    /// <summary>Moves now and then: see <see cref="IsMovingAt"/>.</summary>
    public bool Moves { get; init; }

    /// <summary>Picks the beats' scatter, the movements and the room's noise.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>From the R wave to B of dZ/dt, where the aortic valve opens and the pulse sets out.</summary>
    public double RToBS => BeatShapes.BS * SystoleScale;

    /// <summary>From the R wave to C, the peak of dZ/dt.</summary>
    public double RToCS => BeatShapes.CS * SystoleScale;

    /// <summary>From the R wave to X, where the aortic valve closes.</summary>
    public double RToXS => BeatShapes.XS * SystoleScale;

    public double EjectionS => RToXS - RToBS;

    /// <summary>To the centre of the first heart sound.</summary>
    public double RToS1S => 0.05 * SystoleScale;

    public double RToS2S => RToXS + 0.01;

    /// <summary>Which setting is out of range, or null.</summary>
    public string? Fault =>
        HeartRatePerMin is not (>= 40 and <= 180) ? "Give a heart rate from 40 to 180 a minute."
        : BreathsPerMin is not (>= 4 and <= 60) ? "Give a breathing rate from 4 to 60 a minute."
        : VelocityMPerS is not (>= 1 and <= 50) ? "Give a pulse wave velocity from 1 to 50 m/s."
        : PacingPulseS is not (null or (>= 0.099e-3 and <= 2.001e-3)) ? "Give a pacing pulse from 0.1 to 2 ms."
        : Sites.Count == 0 || Sites.Any(site => site.DistanceM is not (>= 0 and <= 3)) ? "Give sites within 3 m of the heart."
        : null;

    /// <summary>Systole shortens with the root of the beat's length.</summary>
    internal double SystoleScale => Math.Sqrt(72 / HeartRatePerMin);

    /// <summary>Two modules on one artery, each with a pulse sensor. The nearer has the ECG too, after its pulse.</summary>
    public static VirtualSubject TwoSites(double apartM, double velocityMPerS) => new()
    {
        Sites = [new(0.1, Sensor.Pulse, Sensor.Ecg), new(0.1 + apartM, Sensor.Pulse)],
        VelocityMPerS = velocityMPerS,
    };

    /// <summary>Piezo sensors on the arm (0.45 m), the left ankle (1.35 m) and the right (1.37 m).</summary>
    public static VirtualSubject ArmAndAnkles(double velocityMPerS = 12) => new()
    {
        Sites = [new(0.45, Sensor.Piezo), new(1.35, Sensor.Piezo), new(1.37, Sensor.Piezo)],
        VelocityMPerS = velocityMPerS,
    };

    /// <summary>One module on the chest, with the ECG and both microphones.</summary>
    public static VirtualSubject Chest() =>
        new() { Sites = [new(0, Sensor.Ecg, Sensor.MainMicrophone, Sensor.ReferenceMicrophone)] };

    /// <param name="position">A module's place, from 0.</param>
    public SubjectSite SiteAt(int position) =>
        position < Sites.Count ? Sites[position] : new(Sites[^1].DistanceM + (FurtherSiteM * (position + 1 - Sites.Count)));

    /// <summary>From the R wave to the pulse's foot at a site.</summary>
    public double RToPulseS(SubjectSite site) => RToBS + (site.DistanceM / VelocityMPerS);

    public IEnumerable<double> RTimesS(double fromS, double toS) =>
        Rhythm.Between(fromS, toS, HeartRatePerMin, beat => Rhythm.RTimeS(this, beat));

    /// <summary>When the lungs are fullest, and the chest's impedance highest.</summary>
    public IEnumerable<double> BreathTimesS(double fromS, double toS) =>
        Rhythm.Between(fromS, toS, BreathsPerMin, breath => Rhythm.BreathTimeS(this, breath));

    public bool IsMovingAt(double trueS) => Moves && Disturbances.MotionEnvelope(trueS) > 0;
}
