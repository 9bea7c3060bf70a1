namespace BioZ.Storage.Sessions;

/// <summary>The one way to read tracks, whether they are stored or still arriving. For one thread at a time.</summary>
/// <remarks>
/// All times are session times. The members here take rows, by which a reader that follows a growing track keeps its place
/// exactly; <see cref="TrackReading"/> does the same for a range of time. Pass only tracks from this reader's
/// <see cref="Tracks"/>. In a series, <c>Tone</c> is the index of one of the track's <see cref="Track.Columns"/>.
/// </remarks>
public interface ITrackReader
{
    IReadOnlyList<Track> Tracks { get; }

    /// <summary>The instruments that the tracks name in <see cref="Track.Module"/>. Empty for an imported file.</summary>
    IReadOnlyList<SessionModule> Instruments { get; }

    /// <summary>The events that begin within the times, both included, in order.</summary>
    IEnumerable<SessionEvent> Events(double fromMs, double toMs);

    /// <summary>No row before this one can be read. For live data it moves on, as old rows are forgotten.</summary>
    long FirstRow(Track track);

    /// <summary>One past the track's last row.</summary>
    long EndRow(Track track);

    /// <summary>The time of a row. That of <see cref="EndRow"/> is where the track ends.</summary>
    double TimeS(Track track, long row);

    /// <summary>
    /// The blocks that overlap the rows, in order. Each is valid only until the next is read. A gap has no rows.
    /// </summary>
    IEnumerable<Block> Blocks(Track track, long fromRow = 0, long toRow = long.MaxValue);

    /// <summary>
    /// For each series, the least and greatest value in each of at most <paramref name="bins"/> stretches, with the gaps between
    /// them. Stretches are a power of two rows long and start at multiples of that, so they keep still while a view moves.
    /// </summary>
    IReadOnlyList<IReadOnlyList<EnvelopeBin>> Envelopes(
        Track track, IReadOnlyList<(int Tone, TrackQuantity Quantity)> series, long fromRow, long toRow, int bins);

    /// <summary>The exact statistics of each series over the rows.</summary>
    IReadOnlyList<RangeStatistics> Statistics(
        Track track, IReadOnlyList<(int Tone, TrackQuantity Quantity)> series, long fromRow = 0, long toRow = long.MaxValue);
}
