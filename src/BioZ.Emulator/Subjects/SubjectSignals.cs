using BioZ.Emulator.Loads;

namespace BioZ.Emulator.Subjects;

/// <summary>What the subject gives to the electrodes and sensors of one module, before the module's own noise.</summary>
internal sealed class SubjectSignals(VirtualSubject subject, int position)
{
    // Shares of the impedance's magnitude.
    private const double BreathDepth = 0.012, ChestWaveDepth = 0.004, PulseDepth = 0.005, MotionDepth = 0.03, PacingDepth = 0.02;
    private const double FrameS = 0.001;

    private const double RWaveV = 1e-3, PacingV = 8e-3, PulseV = 0.1, PiezoS = 0.05, SoundV = 0.1;
    private const double HeartInReference = 0.05;

    public SubjectSite Site { get; } = subject.SiteAt(position);

    /// <summary>Air raises the impedance and blood lowers it.</summary>
    public Modulation Impedance => (trueS, _) =>
        (Site.IsChest
            ? (BreathDepth / 2 * Rhythm.Lungs(subject, trueS))
                - (ChestWaveDepth * (Rhythm.Sum(subject, trueS, 0, BeatShapes.LongestS, BeatShapes.ChestWave) - 0.5))
            : -PulseDepth * Pulse(trueS))
        + (PacingDepth * PacingShare(trueS, FrameS)) + (MotionDepth * Motion(null, trueS));

    /// <param name="sampleS">The time from sample to sample, over which a pacing pulse is averaged.</param>
    public double Volts(Sensor sensor, double trueS, double sampleS) => sensor switch
    {
        Sensor.Ecg => (RWaveV * (Rhythm.Sum(subject, trueS, -0.35, 0.7, BeatShapes.Ecg) + (2 * Motion(sensor, trueS))
            + (0.05 * Rhythm.Lungs(subject, trueS)))) + (PacingV * PacingShare(trueS, sampleS)),
        Sensor.Pulse => PulseV * (Pulse(trueS) + (3 * Motion(sensor, trueS))),
        Sensor.Piezo => PulseV * ((PiezoS * (Pulse(trueS + FrameS) - Pulse(trueS - FrameS)) / (2 * FrameS))
            + (3 * Motion(sensor, trueS))),

        // The room reaches the chest piece late, weakened, and once more by an echo.
        Sensor.MainMicrophone => SoundV * (HeartSounds(trueS) + (3 * Motion(sensor, trueS))
            + (0.5 * Disturbances.Room(subject, trueS - 0.0015)) + (0.2 * Disturbances.Room(subject, trueS - 0.004))),
        _ => SoundV * (Disturbances.Room(subject, trueS) + (HeartInReference * HeartSounds(trueS))),
    };

    public double HeartSounds(double trueS) => Rhythm.Sum(subject, trueS, -0.1, 0.6, BeatShapes.Sounds);

    private double Pulse(double trueS) =>
        Rhythm.Sum(subject, trueS - subject.RToPulseS(Site), 0, BeatShapes.LongestS, BeatShapes.Pulse) - 0.5;

    private double Motion(Sensor? sensor, double trueS) =>
        Disturbances.Motion(subject, (100 * position) + ((int?)sensor ?? -1), trueS);

    /// <summary>The share of a window that a pacing pulse fills, so that even the narrowest shows.</summary>
    private double PacingShare(double centreS, double windowS)
    {
        if (subject.PacingPulseS is not { } widthS)
        {
            return 0;
        }

        var beat = (long)Math.Round((centreS + BeatShapes.PacingLeadS) * subject.HeartRatePerMin / 60);
        var startS = Rhythm.RTimeS(subject, beat) - centreS - BeatShapes.PacingLeadS;
        return Math.Max(0, Math.Min(startS + widthS, windowS / 2) - Math.Max(startS, -windowS / 2)) / windowS;
    }
}
