namespace BioZ.Acquisition.Vitals;

/// <param name="Value">NaN marks a gap.</param>
public readonly record struct TracePoint(double TimeS, float Value);

/// <summary>The last seconds of a signal, thinned for drawing: the least and the greatest sample of each short bin.</summary>
internal sealed class RecentTrace(double rateHz, double keptS)
{
    private const int Bins = 500;

    private readonly long _binLength = (long)Math.Ceiling(keptS * rateHz / Bins);
    private readonly Queue<TracePoint> _points = [];
    private (TracePoint Least, TracePoint Most)? _bin;
    private long _next;
    private bool _isInGap;

    public void Add(long firstIndex, ReadOnlySpan<float> samples)
    {
        if (firstIndex > _next)
        {
            Add(float.NaN);
        }

        _next = firstIndex;
        foreach (var sample in samples)
        {
            Add(sample);
        }

        while (_points.TryPeek(out var oldest) && oldest.TimeS < (_next / rateHz) - keptS)
        {
            _points.Dequeue();
        }
    }

    public IReadOnlyList<TracePoint> Since(double timeS) => [.. _points.Where(point => point.TimeS >= timeS)];

    private void Add(float sample)
    {
        var point = new TracePoint(_next++ / rateHz, sample);
        var isGap = !float.IsFinite(sample);
        var (least, most) = _bin ?? (point, point);
        if (!isGap)
        {
            (least, most) = (sample < least.Value ? point : least, sample > most.Value ? point : most);
        }

        if (isGap || _next % _binLength == 0)
        {
            Close(least, most);
            if (isGap && !_isInGap)
            {
                _points.Enqueue(point with { Value = float.NaN });
            }

            _bin = null;
        }
        else
        {
            _bin = (least, most);
        }

        _isInGap = isGap;
    }

    private void Close(TracePoint least, TracePoint most)
    {
        if (float.IsFinite(least.Value))
        {
            _points.Enqueue(least.TimeS < most.TimeS ? least : most);
            if (least != most)
            {
                _points.Enqueue(least.TimeS < most.TimeS ? most : least);
            }
        }
    }
}
