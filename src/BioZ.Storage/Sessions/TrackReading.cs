namespace BioZ.Storage.Sessions;

/// <summary>An <see cref="EnvelopeBin"/> with its place in session time.</summary>
/// <param name="FromS">The time of its first row.</param>
/// <param name="ToS">Where its last row ends; for stamped rows, the last row's own time.</param>
public readonly record struct TimedBin(double FromS, double ToS, EnvelopeBin Bin);

/// <summary>
/// Reads any <see cref="ITrackReader"/> by session time. A range takes the rows at or after its start and before its end.
/// </summary>
public static class TrackReading
{
    /// <summary>How long a stamped track lasts beyond its last stamp, so that a range up to its end takes that row in.</summary>
    internal const double LastStampLengthS = 1e-6;

    // A time that is meant to be a row's own can come out a hair off in floating point.
    private const double RoundingRows = 1e-6;
    private const double RoundingS = 1e-9;

    /// <summary>The first row at or after that time. It may be one that the track does not have.</summary>
    public static long RowFrom(this ITrackReader reader, Track track, double timeS) => track.Axis == TrackAxis.Stamped
        ? reader.FirstStampAfter(track, timeS - RoundingS)
        : track.GridRowFrom(timeS);

    /// <summary>The first row at or after that time, had the track kept to its rate throughout.</summary>
    public static long GridRowFrom(this Track track, double timeS) =>
        (long)Math.Ceiling(((timeS - track.OffsetS) * track.RateHz) - RoundingRows);

    /// <summary>The last row at or before that time. It may be one that the track does not have.</summary>
    public static long RowAt(this ITrackReader reader, Track track, double timeS) => track.Axis == TrackAxis.Stamped
        ? reader.FirstStampAfter(track, timeS + RoundingS) - 1
        : (long)Math.Floor(((timeS - track.OffsetS) * track.RateHz) + RoundingRows);

    /// <summary>The time at which a track ends.</summary>
    public static double EndS(this ITrackReader reader, Track track) => reader.TimeS(track, reader.EndRow(track));

    /// <summary>The time at which the last track ends.</summary>
    public static double EndS(this ITrackReader reader) => reader.Tracks.Select(reader.EndS).DefaultIfEmpty().Max();

    /// <summary>False if all its tracks are only numbered, so that no place in it may be shown as a time.</summary>
    public static bool HasTimes(this ITrackReader reader) =>
        reader.Tracks.Count == 0 || reader.Tracks.Any(track => track.HasTimes);

    /// <summary>Exactly the rows of the range, in order. Each block is valid only until the next is read.</summary>
    public static IEnumerable<Block> BlocksBetween(this ITrackReader reader, Track track, double fromS, double toS)
    {
        var (fromRow, toRow) = (Math.Max(0, reader.RowFrom(track, fromS)), reader.RowFrom(track, toS));
        return fromRow < toRow ? reader.Blocks(track, fromRow, toRow).Select(block => block.Trim(fromRow, toRow)) : [];
    }

    /// <inheritdoc cref="ITrackReader.Envelopes"/>
    public static IReadOnlyList<IReadOnlyList<TimedBin>> EnvelopesBetween(
        this ITrackReader reader, Track track, IReadOnlyList<(int Tone, TrackQuantity Quantity)> series, double fromS, double toS,
        int bins)
    {
        var envelopes = reader.Envelopes(track, series, reader.RowFrom(track, fromS), reader.RowFrom(track, toS), bins);
        var times = envelopes.Take(1).SelectMany(envelope => envelope).Select(bin => reader.TimesOf(track, bin)).ToList();
        return [.. envelopes.Select(envelope => envelope.Zip(times, (bin, at) => new TimedBin(at.FromS, at.ToS, bin)).ToList())];
    }

    /// <inheritdoc cref="ITrackReader.Statistics"/>
    public static IReadOnlyList<RangeStatistics> StatisticsBetween(
        this ITrackReader reader, Track track, IReadOnlyList<(int Tone, TrackQuantity Quantity)> series, double fromS,
        double toS) => reader.Statistics(track, series, reader.RowFrom(track, fromS), reader.RowFrom(track, toS));

    /// <inheritdoc cref="TimedBin"/>
    public static (double FromS, double ToS) TimesOf(this ITrackReader reader, Track track, EnvelopeBin bin) =>
        (reader.TimeS(track, bin.FirstRow), reader.TimeS(track, track.Axis == TrackAxis.Stamped ? bin.EndRow - 1 : bin.EndRow));

    private static long FirstStampAfter(this ITrackReader reader, Track track, double timeS)
    {
        var (low, high) = (reader.FirstRow(track), reader.EndRow(track));
        while (low < high)
        {
            var middle = low + ((high - low) / 2);
            (low, high) = reader.TimeS(track, middle) > timeS ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
