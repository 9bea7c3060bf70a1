using BioZ.Cardio.Streaming;

namespace BioZ.Cardio.Ecg;

/// <summary>Weighs each hump of the envelope against the beats and the background around it. No threshold has a unit.</summary>
internal sealed class QrsCandidates(QrsEnvelope envelope)
{
    /// <summary>How far the envelope must be known beyond a tick to judge it.</summary>
    public const int LookAheadTicks = 100;

    private const int BlockTicks = 50;
    private const int LongestBeatTicks = 150;
    private const int HumpTicks = 10;
    private const int TWaveTicks = 36;
    private const int PWaveTicks = 25;

    // Pure noise reaches about 2.3.
    private const double ReadableContrast = 2.8;

    // These outlast gaps, so that a short run is judged by the beats before it.
    private readonly RecentValues _tops = new(17);
    private readonly RecentValues _floors = new(17);
    private readonly RecentValues _levels = new(61);
    private double _level;
    private bool _isReadable;

    /// <summary>Learns from the newest tick.</summary>
    public void Learn(bool endsRun = false)
    {
        var ticks = envelope.Heights.Count;
        var isDue = endsRun ? _tops.Count == 0 : ticks % BlockTicks == 0 && ticks >= LongestBeatTicks;
        if (isDue && envelope.Largest(ticks - LongestBeatTicks, ticks) is var top and > 0)
        {
            _tops.Add(top);
            _floors.Add(envelope.Spread(ticks).Floor);
            _levels.Add(_tops.Quantile(0.5));

            // In a pause, the beats of the last half minute keep small waves from being promoted.
            _level = Math.Max(_tops.Quantile(0.5), 0.6 * _levels.Quantile(0.5));
            _isReadable = _tops.Quantile(0.5) > ReadableContrast * _floors.Quantile(0.5);
        }
    }

    /// <returns>Null where there is nothing to say: most ticks are not the top of a hump.</returns>
    public QrsCandidate? Judge(long tick)
    {
        var heights = envelope.Heights;
        var height = heights[tick];

        // Seconds of a perfectly flat line are a lead that came off, not a pause of the heart.
        if (height == 0 && tick % PWaveTicks == 0 && envelope.Largest(tick - LongestBeatTicks, tick + LookAheadTicks) == 0)
        {
            return new QrsCandidate(0, 0, IsFlutter: false, IsReadable: false);
        }

        if (tick == 0 || height <= heights[tick - 1] || (tick + 1 < heights.Count && height < heights[tick + 1])
            || height < envelope.Largest(tick - HumpTicks, tick + HumpTicks))
        {
            return null;
        }

        var (floor, background, top) = envelope.Spread(tick);
        var threshold = Math.Min(double.Hypot(0.2 * _level, 1.8 * background), 0.65 * _level);

        // A hump in the shadow of a far larger one is likely its T wave or P wave.
        var shadow = Math.Max(1, envelope.Largest(tick - TWaveTicks, tick + PWaveTicks) / (1.5 * height));
        var isFlutter = floor > 0.22 * top && top > 0.2 * _level && envelope.IsSineLike(tick);
        var isReadable = _isReadable || height > 3 * ReadableContrast * background;
        return new QrsCandidate(
            height / (threshold * shadow), Math.Clamp(1 - (background / height), 0, 1), isFlutter, isReadable);
    }
}

internal readonly record struct QrsCandidate(double OverThreshold, double Quality, bool IsFlutter, bool IsReadable);
