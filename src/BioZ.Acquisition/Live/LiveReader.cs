using BioZ.Storage.Sessions;
using BioZ.Storage.Sessions.Levels;

namespace BioZ.Acquisition.Live;

/// <summary>
/// Reads a run's rings. Its tracks, events and zero of time are those of the moment it was made; rows keep arriving.
/// </summary>
/// <remarks>
/// Only the zero of time moves when a recording begins. Tracks keep their ids and rows their numbers, so whoever follows a track
/// can keep a row as their place from one reader to the next. Rows from before the recording have negative times.
/// </remarks>
internal sealed class LiveReader : ITrackReader
{
    private readonly Dictionary<int, LiveTrack> _rings;
    private readonly IReadOnlyList<SessionEvent> _events;

    /// <param name="events">In run time.</param>
    /// <param name="zeroMs">The run time that is to count as zero.</param>
    public LiveReader(
        IReadOnlyList<LiveTrack> rings, IReadOnlyList<SessionModule> instruments, IReadOnlyList<SessionEvent> events, long zeroMs)
    {
        (_rings, Instruments, _events, ZeroMs) = (rings.ToDictionary(ring => ring.Track.Id), instruments, events, zeroMs);
        Tracks = [.. rings.Select(ring => (ring.Track with { OffsetS = ring.OffsetS }).TimedFrom(ZeroS))];
    }

    public IReadOnlyList<Track> Tracks { get; }
    public IReadOnlyList<SessionModule> Instruments { get; }

    /// <summary>The run time that counts as zero.</summary>
    public long ZeroMs { get; }

    private double ZeroS => ZeroMs / 1000.0;

    public IEnumerable<SessionEvent> Events(double fromMs, double toMs) => _events
        .Select(happened => happened with { TimeMs = happened.TimeMs - ZeroMs })
        .Where(happened => happened.TimeMs >= fromMs && happened.TimeMs <= toMs).OrderBy(happened => happened.TimeMs);

    public long FirstRow(Track track) => _rings[track.Id].FirstRow;

    public long EndRow(Track track) => _rings[track.Id].EndRow;

    public double TimeS(Track track, long row) =>
        track.Axis == TrackAxis.Stamped ? _rings[track.Id].TimeS(row) - ZeroS : track.GridTimeS(row);

    public IEnumerable<Block> Blocks(Track track, long fromRow = 0, long toRow = long.MaxValue) =>
        _rings[track.Id].Blocks(track, ZeroS, fromRow, toRow);

    public IReadOnlyList<IReadOnlyList<EnvelopeBin>> Envelopes(
        Track track, IReadOnlyList<(int Tone, TrackQuantity Quantity)> series, long fromRow, long toRow, int bins) =>
        TrackSummaries.Envelopes(this, track, series, fromRow, toRow, bins);

    public IReadOnlyList<RangeStatistics> Statistics(
        Track track, IReadOnlyList<(int Tone, TrackQuantity Quantity)> series, long fromRow = 0, long toRow = long.MaxValue) =>
        TrackSummaries.Statistics(this, track, series, fromRow, toRow);
}
