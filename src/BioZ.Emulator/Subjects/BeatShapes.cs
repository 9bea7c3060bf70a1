namespace BioZ.Emulator.Subjects;

/// <summary>What one beat adds to each signal, by the time since its R wave. Each is about 1 high.</summary>
internal static class BeatShapes
{
    public const double LongestS = 2;

    /// <summary>A pacemaker's pulse starts this long before the R wave.</summary>
    public const double PacingLeadS = 0.06;

    /// <summary>The points of dZ/dt after the R wave, at 72 beats a minute.</summary>
    public const double BS = 0.07, CS = 0.145, XS = 0.36;

    // -dZ/dt as a share of its peak. A last knot is added where the area comes to zero.
    private static readonly (double TimeS, double Level)[] Ejection = Closed(
        [(BS, 0), (CS, 1), (CS + 0.13, -0.12), (XS - 0.04, -0.15), (XS, -0.45), (XS + 0.04, -0.15)]);

    /// <summary>P, Q, R, S and T.</summary>
    public static double Ecg(VirtualSubject subject, double sinceRS) =>
        (0.12 * Bell(sinceRS + (0.16 * subject.SystoleScale), 0.02)) - (0.1 * Bell(sinceRS + 0.026, 0.007)) + Bell(sinceRS, 0.009)
        - (0.2 * Bell(sinceRS - 0.028, 0.008)) + (0.3 * Bell((sinceRS / subject.SystoleScale) - 0.26, 0.04));

    /// <summary>The fall of the chest's impedance: the integral of half cosines that join the levels of dZ/dt.</summary>
    public static double ChestWave(VirtualSubject subject, double sinceRS)
    {
        const double PeakArea = 0.095;
        var (timeS, area) = (sinceRS / subject.SystoleScale, 0.0);
        for (var index = 1; index < Ejection.Length && timeS > Ejection[index - 1].TimeS; index++)
        {
            var (from, to) = (Ejection[index - 1], Ejection[index]);
            var lengthS = to.TimeS - from.TimeS;
            var share = Math.Min(1, (timeS - from.TimeS) / lengthS);
            var swing = share < 1 ? (from.Level - to.Level) * double.SinPi(share) / Math.PI : 0;
            area += lengthS * (((from.Level + to.Level) * share) + swing) / 2;
        }

        return area / PeakArea;
    }

    /// <summary>From the foot: a fast rise, the valve's notch, which reaches 50 Hz, a reflected wave and a slow fall.</summary>
    public static double Pulse(VirtualSubject subject, double sinceFootS)
    {
        var (sinceClosingS, gone) = (sinceFootS - subject.EjectionS, sinceFootS / LongestS);
        var runOff = 1.4 * Math.Exp(-sinceFootS / (0.3 * subject.SystoleScale)) * (1 - (gone * gone));
        return (1 - Bell(sinceFootS, 0.04))
            * (runOff - (0.04 * Bell(sinceClosingS, 0.005)) + (0.08 * Bell(sinceClosingS - 0.08, 0.05)));
    }

    /// <summary>S1, and a shorter and higher S2.</summary>
    public static double Sounds(VirtualSubject subject, double sinceRS) =>
        Burst(sinceRS - subject.RToS1S, 0.018, 48) + (0.7 * Burst(sinceRS - subject.RToS2S, 0.012, 70));

    private static double Burst(double timeS, double widthS, double hertz) => Bell(timeS, widthS) is var envelope and > 0
        ? envelope * ((0.7 * double.CosPi(2 * hertz * timeS)) + (0.3 * double.SinPi(2 * 2.1 * hertz * timeS)))
        : 0;

    private static double Bell(double timeS, double widthS) =>
        timeS / widthS is var x and > -6 and < 6 ? Math.Exp(-x * x / 2) : 0;

    private static (double, double)[] Closed((double TimeS, double Level)[] knots)
    {
        var area = knots.Zip(knots.Skip(1), (from, to) => (to.TimeS - from.TimeS) * (from.Level + to.Level) / 2).Sum();
        return [.. knots, (knots[^1].TimeS - (2 * area / knots[^1].Level), 0)];
    }
}
