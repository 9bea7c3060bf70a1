namespace BioZ.Emulator.Subjects;

/// <summary>Noise that is a function of its place or time, so that a frame is the same however often it is made.</summary>
internal static class Disturbances
{
    private const double MotionEveryS = 15, MotionLastsS = 1.5;

    /// <summary>From -1 to 1.</summary>
    public static double Uniform(long key, long index) => (Tolerances.Mix(key, index) / (double)(1 << 30)) - 1;

    public static double Gaussian(long key, long index) =>
        Math.Sqrt(-2 * Math.Log((1 - Uniform(key, 2 * index)) / 2)) * double.CosPi(Uniform(key, (2 * index) + 1));

    /// <summary>About 0.4 rms, with its power below half the given rate: a cubic B-spline over random knots.</summary>
    public static double Smooth(long key, double trueS, double knotsPerS)
    {
        var position = trueS * knotsPerS;
        var knot = (long)Math.Floor(position);
        var (past, left) = (position - knot, knot + 1 - position);
        return (Uniform(key, knot - 1) * Outer(left)) + (Uniform(key, knot) * Inner(past))
            + (Uniform(key, knot + 1) * Inner(left)) + (Uniform(key, knot + 2) * Outer(past));

        static double Outer(double x) => x * x * x / 6;
        static double Inner(double x) => (2.0 / 3) - (x * x) + (x * x * x / 2);
    }

    public static double MotionEnvelope(double trueS) =>
        trueS % MotionEveryS is var sinceS and < MotionLastsS ? double.SinPi(sinceS / MotionLastsS) : 0;

    /// <summary>Up to 1. All sensors move at the same times, each in its own way.</summary>
    public static double Motion(VirtualSubject subject, int sensorKey, double trueS) => subject.IsMovingAt(trueS)
        ? MotionEnvelope(trueS) * Smooth(Tolerances.Mix(subject.Seed, sensorKey), trueS, knotsPerS: 12)
        : 0;

    /// <summary>A rumble up to about 500 Hz, which swells and fades, and a machine's hum. About 0.4 rms.</summary>
    public static double Room(VirtualSubject subject, double trueS) =>
        (Smooth(~subject.Seed, trueS, knotsPerS: 1000) * (0.9 + (0.3 * double.SinPi(trueS / 1.7))))
        + (0.2 * double.SinPi(200 * trueS));
}
