namespace BioZ.Emulator.Subjects;

/// <summary>When the subject beats and breathes. Both are numbered from 1970, and each is near its even place.</summary>
internal static class Rhythm
{
    private const double BaroreflexHz = 0.1;

    // In shares of a beat. Their sum bounds how far a beat strays.
    private const double BreathSway = 0.025, BaroreflexSway = 0.03, Scatter = 0.008;
    private const double MaxSway = BreathSway + BaroreflexSway + Scatter;

    public static double RTimeS(VirtualSubject subject, long beat)
    {
        var intervalS = 60 / subject.HeartRatePerMin;
        var evenS = beat * intervalS;

        // The heart runs fastest halfway through breathing in.
        return subject.PacingPulseS is not null ? evenS : evenS + (intervalS * (
            (-BreathSway * Lungs(subject, evenS)) + (BaroreflexSway * double.SinPi(2 * BaroreflexHz * evenS))
            + (Scatter * Disturbances.Uniform(subject.Seed, beat))));
    }

    /// <summary>From -1, breathed out, to 1.</summary>
    public static double Lungs(VirtualSubject subject, double trueS)
    {
        var evenBreaths = trueS * subject.BreathsPerMin / 60;
        return double.CosPi(2 * (evenBreaths + BreathLead(evenBreaths)));
    }

    public static double BreathTimeS(VirtualSubject subject, long breath)
    {
        // The lead changes so slowly that each round gains more than a digit.
        double evenBreaths = breath;
        for (var round = 0; round < 5; round++)
        {
            evenBreaths = breath - BreathLead(evenBreaths);
        }

        return evenBreaths * 60 / subject.BreathsPerMin;
    }

    public static IEnumerable<double> Between(double fromS, double toS, double perMin, Func<long, double> timeOf)
    {
        for (var number = (long)(fromS * perMin / 60) - 1; timeOf(number) is var timeS && timeS < toS; number++)
        {
            if (timeS >= fromS)
            {
                yield return timeS;
            }
        }
    }

    /// <summary>Adds up a shape, given the time since R, over the beats. It must be zero outside the span given.</summary>
    public static double Sum(
        VirtualSubject subject, double trueS, double fromS, double toS, Func<VirtualSubject, double, double> shape)
    {
        var (beatsPerS, sum) = (subject.HeartRatePerMin / 60, 0.0);
        var last = ((trueS - fromS) * beatsPerS) + MaxSway;
        for (var beat = (long)Math.Ceiling(((trueS - toS) * beatsPerS) - MaxSway); beat <= last; beat++)
        {
            var sinceRS = trueS - RTimeS(subject, beat);
            sum += sinceRS > fromS && sinceRS < toS ? shape(subject, sinceRS) : 0;
        }

        return sum;
    }

    private static double BreathLead(double breaths) => 0.04 * double.SinPi(2 * breaths / 7.3);
}
