namespace BioZ.Cardio.Streaming;

/// <summary>A stretch of time, in seconds from the first sample.</summary>
public readonly record struct TimeRange(double StartS, double EndS)
{
    /// <summary>Adds this range to an ordered list, joining it to the last one if they touch.</summary>
    internal void AppendTo(List<TimeRange> ranges)
    {
        if (ranges.Count > 0 && ranges[^1].EndS >= StartS)
        {
            ranges[^1] = ranges[^1] with { EndS = Math.Max(EndS, ranges[^1].EndS) };
        }
        else
        {
            ranges.Add(this);
        }
    }
}
