namespace BioZ.Web.Health;

/// <summary>Decides when viewers must give way to measuring and recording.</summary>
internal sealed class OverloadWatch(TimeProvider time)
{
    // Each is well short of where harm begins: the watchdog's 0.8 s, and the 12 s that the recorder can hold.
    private const double MaxBacklogMs = 150;
    private static readonly TimeSpan MaxUnsaved = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan MaxLateness = TimeSpan.FromMilliseconds(250);

    // Long enough that relief by shedding does not end the shedding at once.
    private static readonly TimeSpan Calm = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan ShedInterval = TimeSpan.FromMilliseconds(500);

    private long _strainedAt;

    /// <summary>Why the host is overloaded, or null.</summary>
    public string? Cause { get; private set; }

    /// <summary>How often something that would refresh at this interval may do so now.</summary>
    public TimeSpan Stretch(TimeSpan interval) => Cause is null ? interval : ShedInterval + (2 * interval);

    /// <param name="backlogsMs">Of each stream. One that catches up after a drop is no overload, so the median counts.</param>
    /// <param name="lateness">How long the caller's own timer had to wait for a processor.</param>
    public void Observe(IReadOnlyCollection<double> backlogsMs, TimeSpan unsaved, TimeSpan lateness)
    {
        var cause = backlogsMs.Order().ElementAtOrDefault((backlogsMs.Count - 1) / 2) > MaxBacklogMs ? "Samples wait to be read."
            : unsaved > MaxUnsaved ? "The disk is behind."
            : lateness > MaxLateness ? "The processors are busy."
            : null;
        if (cause is not null)
        {
            (Cause, _strainedAt) = (cause, time.GetTimestamp());
        }
        else if (time.GetElapsedTime(_strainedAt) >= Calm)
        {
            Cause = null;
        }
    }
}
