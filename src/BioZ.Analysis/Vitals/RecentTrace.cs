using BioZ.Analysis.Figures;

namespace BioZ.Acquisition.Vitals;

/// <param name="Value">NaN marks a gap.</param>
public readonly record struct TracePoint(double TimeS, float Value);

/// <summary>The last seconds of a signal, thinned for drawing: the least and the greatest sample of each short bin.</summary>
internal sealed class RecentTrace(double rateHz, double keptS)
{
    private const int Bins = 500;

    private readonly long _binLength = (long)Math.Ceiling(keptS * rateHz / Bins);
    private readonly List<(double X, double Y)> _points = [];
    private PlotBin _bin;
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

        var firstKept = _points.FindIndex(point => point.X >= (_next / rateHz) - keptS);
        _points.RemoveRange(0, firstKept < 0 ? _points.Count : firstKept);
    }

    public IReadOnlyList<TracePoint> Since(double timeS) =>
        [.. _points.Where(point => point.X >= timeS).Select(point => new TracePoint(point.X, (float)point.Y))];

    private void Add(float sample)
    {
        var (timeS, isGap) = (_next++ / rateHz, !float.IsFinite(sample));

        // One break stands for a whole gap.
        if (!isGap || !_isInGap)
        {
            _bin.Add(timeS, sample);
        }

        if (isGap || _next % _binLength == 0)
        {
            _bin.AppendTo(_points);
            _bin = default;
        }

        _isInGap = isGap;
    }
}
