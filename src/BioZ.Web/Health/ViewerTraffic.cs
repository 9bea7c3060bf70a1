using System.Diagnostics.Metrics;

namespace BioZ.Web.Health;

/// <summary>Counts the updates that reach viewers' plots, and how long each browser took to answer.</summary>
internal sealed class ViewerTraffic(IMeterFactory meters)
{
    private readonly Histogram<double> _roundTrips = meters.Create(HostMetrics.MeterName).CreateHistogram(
        "bioz.viewer.round_trip", "s", "From sending an update to the browser's answer.", tags: null,
        new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5] });
    private readonly float[] _recentMs = new float[512];
    private long _updates;

    public long Updates => Interlocked.Read(ref _updates);

    /// <summary>The 95th percentile of the latest few hundred; null before the first.</summary>
    public double? RoundTripMs => (int)Math.Min(Updates, _recentMs.Length) is > 0 and var count
        ? _recentMs[..count].Order().ElementAt(count * 95 / 100)
        : null;

    public void Note(TimeSpan roundTrip)
    {
        _recentMs[(Interlocked.Increment(ref _updates) - 1) % _recentMs.Length] = (float)roundTrip.TotalMilliseconds;
        _roundTrips.Record(roundTrip.TotalSeconds);
    }
}
