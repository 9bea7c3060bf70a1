using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.PulseWaves;

public enum TransitVerdict
{
    Kept,

    /// <summary>Further than one standard deviation from the mean.</summary>
    Outlier,

    /// <summary>The pulse was over 130 % as steep as in the last five clean beats.</summary>
    Motion,

    /// <summary>The pulse has a gap or no peak where one is expected.</summary>
    NoPeak,
}

/// <param name="PeakS">Null with <see cref="TransitVerdict.NoPeak"/>.</param>
public readonly record struct TransitBeat(double RS, double? PeakS, TransitVerdict Verdict)
{
    public double? TransitS => PeakS - RS;
}

/// <summary>The time from the R wave to the pulse's peak.</summary>
/// <param name="MeanS">
/// Of the kept beats. Its uncertainty is the standard error before outliers were dropped, plus the clock's.
/// </param>
/// <param name="StandardDeviationS">Of the kept beats.</param>
/// <param name="Quality">The share of all beats that lie within 25 ms of the mean and show no motion.</param>
public sealed record TransitTime(
    Estimate MeanS, double StandardDeviationS, int Kept, double Quality, bool IsInverted, IReadOnlyList<TransitBeat> Beats)
{
    internal const double CloseS = 0.025;
    private const int MinBeats = 3;

    // With room to spare, even for the toe of a tall adult with soft arteries.
    private const double LongestPlausibleS = 0.6;

    /// <summary>Why the time may not be that of the pulse which this R wave caused; null if there is no such doubt.</summary>
    public string? Warning
    {
        get
        {
            var intervalS = Beats.Zip(Beats.Skip(1), (beat, next) => next.RS - beat.RS).Median();
            var afterNextMs = FormattableString.Invariant($"{1000 * (MeanS.Value - intervalS):0} ms");
            return MeanS.Value > intervalS
                ? $"The pulse peaks {afterNextMs} after the next R wave, so it may belong to that beat, and the transit time "
                    + "would then be that short. If the sensor is near the heart, start the search for the peak earlier."
                : MeanS.Value > LongestPlausibleS
                    ? "A transit time over 600 ms is longer than arteries take. Check the pulse's sign, and whether the recorder "
                        + "delays the pulse signal. With such a delay, only changes of the transit time are meaningful."
                    : null;
        }
    }

    /// <summary>The velocity between this site and one further along the artery, measured in turn.</summary>
    public Finding<Velocity> VelocityTo(TransitTime far, Estimate distanceM) => PulseWave.Velocity(distanceM, far.MeanS - MeanS);

    internal static Finding<TransitTime> Of(IReadOnlyList<TransitBeat> beats, bool isInverted, double clockErrorS)
    {
        double[] clean = [.. beats.Where(beat => beat.Verdict == TransitVerdict.Kept).Select(beat => beat.TransitS!.Value)];
        if (clean.Length < MinBeats)
        {
            return new NoAnswer(
                $"Only {clean.Length} of {beats.Count} beats have a clean pulse peak: check the sensor and the search delay.");
        }

        var (mean, deviation) = clean.MeanStandardDeviation();
        TransitBeat[] judged = [.. beats.Select(beat =>
            beat.Verdict == TransitVerdict.Kept && !IsNear(beat.TransitS!.Value)
                ? beat with { Verdict = TransitVerdict.Outlier }
                : beat)];
        var kept = Array.FindAll(clean, IsNear);
        var close = clean.Count(transitS => Math.Abs(transitS - kept.Mean()) <= CloseS);
        return close < clean.Length / 3.0
            ? new NoAnswer(
                "The pulse's peaks do not follow the R waves: check the sensor, the search delay and which signal is picked.")
            : new TransitTime(
                new Estimate(kept.Mean(), (deviation / Math.Sqrt(clean.Length)) + clockErrorS), kept.StandardDeviation(),
                kept.Length,
                (double)close / beats.Count, isInverted, judged);

        bool IsNear(double transitS) => Math.Abs(transitS - mean) <= deviation + 1e-9;
    }
}
