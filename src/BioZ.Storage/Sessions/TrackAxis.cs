namespace BioZ.Storage.Sessions;

/// <summary>How a track's rows are placed in time.</summary>
public enum TrackAxis
{
    /// <summary>
    /// Row <c>n</c> lies at <see cref="Track.OffsetS"/> + <c>n</c> / <see cref="Track.RateHz"/>. A gap has no rows.
    /// </summary>
    Regular,

    /// <summary>
    /// Each row has its own time, which is never before that of the row before. Rows are numbered without gaps.
    /// </summary>
    Stamped,

    /// <summary>
    /// The times are not known, as for imported spectra. Wherever a time is asked for, row <c>n</c> stands at <c>n</c> seconds,
    /// and an event at 1000 <c>n</c> ms belongs to it. No such number may be shown as a time.
    /// </summary>
    Numbered,
}

/// <summary>The clock that timed a track's rows, and how its readings were turned into session time.</summary>
/// <remarks>
/// A track's times are always session times: its source applies the mapping before it writes. The mapping is kept so that the
/// clock's own readings can be recovered, and so that an analysis knows how closely two tracks can be aligned.
/// </remarks>
/// <param name="Name">The same for all tracks on one clock.</param>
/// <param name="OffsetS">The session time at which the clock read zero.</param>
/// <param name="DriftPpm">How much faster than session time it ran, in parts per million.</param>
/// <param name="UncertaintyS">The standard uncertainty of a mapped time. Null if it is not known.</param>
public sealed record TrackClock(string Name, double OffsetS = 0, double DriftPpm = 0, double? UncertaintyS = null)
{
    public double SessionTimeS(double readingS) => OffsetS + (readingS / (1 + (1e-6 * DriftPpm)));
}
