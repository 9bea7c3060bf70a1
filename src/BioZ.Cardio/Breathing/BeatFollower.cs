using System.Numerics.Tensors;
using BioZ.Cardio.Streaming;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.Breathing;

/// <summary>Finds the heartbeats in chest impedance without an ECG, from their sharp features, which breathing lacks.</summary>
internal static class BeatFollower
{
    private const double ShortestBeatS = 0.3;
    private const double LongestBeatS = 1.6;
    private const double MinPeriodicity = 0.2;
    private const double Steadiness = 32;

    /// <returns>Times at one and the same phase of each beat; none if no heartbeat shows.</returns>
    public static double[] Find(Waveform impedance)
    {
        var detail = Detail(impedance);
        if (detail.Length < 4 * detail.Samples(LongestBeatS) || Period(detail) is not { } period)
        {
            return [];
        }

        // The first template is the period that most resembles the next one; then the average of the beats that it finds.
        var values = detail.Values;
        var start = period * Enumerable.Range(0, (values.Length / period) - 1)
            .MaxBy(beat =>
                TensorPrimitives.Dot<double>(values.AsSpan(beat * period, period), values.AsSpan((beat + 1) * period, period)));
        var template = values[start..(start + period)];
        var average = new double[period];
        foreach (var beat in Follow(Match(detail, template), period))
        {
            for (var index = 0; index < period; index++)
            {
                average[index] += detail[beat - (period / 2) + index];
            }
        }

        var match = Match(detail, average);
        return [.. Follow(match, period).Select(match.ExtremeTime)];
    }

    /// <summary>The slope above 1.5 Hz, limited so that the edges of breaths and motion weigh no more than beats.</summary>
    private static Waveform Detail(Waveform impedance)
    {
        var smooth = impedance.Smoothed(8);
        var slope = smooth.Minus(smooth.Smoothed(1.5)).Derivative();
        var limit = (1.5 * slope.Values.Select(Math.Abs).UpperQuartile()) + 1e-30;
        var limited = Array.ConvertAll(slope.Values, value => Math.Clamp(value / limit, -1, 1));
        TensorPrimitives.Subtract(limited, limited.Mean(), limited);
        return slope with { Values = limited };
    }

    private static int? Period(Waveform detail)
    {
        var alike = detail with
        {
            Values = [.. Enumerable.Range(0, detail.Samples(LongestBeatS) + 2)
                .Select(lag => TensorPrimitives.Dot<double>(detail.Values.AsSpan(lag), detail.Values.AsSpan(..^lag)))],
        };
        var peaks = alike.Peaks(detail.Samples(ShortestBeatS), alike.Length).Where(lag => alike[lag] > MinPeriodicity * alike[0])
            .ToList();

        // Twice the period fits as well as the period itself.
        return peaks.Count == 0 ? null : peaks.Find(lag => alike[lag] > 0.75 * peaks.Max(other => alike[other]));
    }

    private static Waveform Match(Waveform detail, double[] template)
    {
        double[] padded = [.. new double[template.Length / 2], .. detail.Values, .. new double[template.Length]];
        double[] match = [.. Enumerable.Range(0, detail.Length)
            .Select(index => TensorPrimitives.Dot<double>(padded.AsSpan(index, template.Length), template))];
        return (detail with { Values = match }).Scaled(1 / (match.RootMeanSquare() + 1e-30));
    }

    /// <summary>The chain of samples, about a period apart, with the best sum of matches.</summary>
    private static List<int> Follow(Waveform match, int period)
    {
        var (shortest, merits, previous) = (period * 7 / 10, new double[match.Length], new int[match.Length]);
        double[] costs = [.. Enumerable.Range(shortest, shortest + 1)
            .Select(step => Steadiness * Math.Pow(Math.Log((double)step / period), 2))];
        for (var index = 0; index < match.Length; index++)
        {
            var best = double.NegativeInfinity;
            for (var choice = 0; choice < costs.Length; choice++)
            {
                var from = index - shortest - choice;
                var merit = (from < 0 ? 0 : merits[from]) - costs[choice];
                (best, previous[index]) = merit > best ? (merit, from) : (best, previous[index]);
            }

            merits[index] = best + match[index];
        }

        var beats = new List<int>();
        var last = (match with { Values = merits }).Highest(match.Length - period, match.Length);
        for (var beat = last; beat >= 0; beat = previous[beat])
        {
            beats.Insert(0, beat);
        }

        return beats;
    }
}
