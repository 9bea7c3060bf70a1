using BioZ.Cardio.Streaming;

namespace BioZ.Cardio.Breathing;

/// <summary>Finds the ends of inspiration in a breathing wave that is seen hop by hop.</summary>
internal sealed class BreathFinder
{
    private const double HighestHz = 1.2;
    private const double ReachS = 5;
    private const double SwingS = 8;
    private const double SettlingS = 0.5;
    private const double LagS = 4;

    // A broad peak on the border of two hops may move between their windows, so both look at it.
    private const double OverlapS = 1.5;

    private readonly RhythmTracker<Breath> _tracker = new(refractoryS: 0.6, usualIntervalS: 4);
    private readonly RecentValues _swings = new(17);
    private readonly RecentValues _levels = new(151);
    private readonly List<Breath> _offered = [];
    private bool _followsGap = true;

    public List<Breath> Breaths { get; } = [];

    /// <param name="smallest">The least depth that could not be noise or a remnant of the heartbeat.</param>
    public void Add(TimeRange hop, Waveform breathing, double smallest, bool endsRun)
    {
        var smooth = breathing.Smoothed(HighestHz);
        var wave = smooth.Minus(smooth.Smoothed(0.03, order: 1));
        var newest = wave.Values.AsSpan(Math.Max(0, wave.Length - wave.Samples(SwingS))).ToArray();
        _swings.Add(newest.Max() - newest.Min());
        _levels.Add(_swings.Quantile(0.5));

        // In an apnoea, the breaths of the last five minutes keep ripples from being promoted.
        var level = Math.Max(_swings.Quantile(0.5), Math.Max(0.5 * _levels.Quantile(0.5), smallest));
        foreach (var peak in wave.Peaks(wave.IndexAt(hop.StartS - (ReachS / 2)), wave.IndexAt(hop.EndS + (ReachS / 2))))
        {
            var depth = wave[peak] - Math.Max(Foot(wave, peak, -1), Foot(wave, peak, 1));
            var (fromS, toS) =
                (Crossing(wave, peak, -1, wave[peak] - (depth / 4)), Crossing(wave, peak, 1, wave[peak] - (depth / 4)));
            var timeS = (fromS + toS) / 2;
            if (depth > smallest && timeS >= Math.Max(hop.StartS - OverlapS, wave.StartS + SettlingS) && timeS < hop.EndS
                && !_offered.Exists(seen => seen.TimeS >= fromS && seen.TimeS <= toS && seen.Depth > depth / 2))
            {
                _offered.Add(new Breath(timeS, depth, 1 - (smallest / depth), FollowsGap: false));
                _tracker.Add(timeS, depth / (0.3 * level), _offered[^1]);
            }
        }

        _offered.RemoveAll(seen => seen.TimeS < hop.StartS - ReachS);
        if (endsRun)
        {
            _tracker.Flush(hop.EndS, Accept);
            _followsGap = true;
        }
        else
        {
            _tracker.Decide(hop.EndS - LagS, hop.EndS, Accept);
        }
    }

    /// <summary>The lowest value on one side of a peak, before the wave rises above it.</summary>
    private static double Foot(Waveform wave, int peak, int direction)
    {
        var lowest = wave[peak];
        for (var step = 1; step <= wave.Samples(ReachS) && wave[peak + (direction * step)] <= wave[peak]; step++)
        {
            lowest = Math.Min(lowest, wave[peak + (direction * step)]);
        }

        return lowest;
    }

    // The middle of the top quarter stays put where a clipped or notched top has no one peak.
    private static double Crossing(Waveform wave, int peak, int direction, double level)
    {
        var index = peak;
        while (wave[index] > level)
        {
            index += direction;
        }

        return wave.TimeAt(
            index == peak ? peak : index - (direction * (level - wave[index]) / (wave[index - direction] - wave[index])));
    }

    private void Accept(Breath breath)
    {
        Breaths.Add(breath with { FollowsGap = _followsGap });
        _followsGap = false;
    }
}
