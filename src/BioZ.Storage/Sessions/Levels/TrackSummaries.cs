using System.Numerics;

namespace BioZ.Storage.Sessions.Levels;

/// <summary>
/// Envelopes and statistics for every <see cref="ITrackReader"/>, so that live and stored data are thinned alike.
/// </summary>
internal static class TrackSummaries
{
    public static IReadOnlyList<IReadOnlyList<EnvelopeBin>> Envelopes(
        ITrackReader reader, Track track, IReadOnlyList<(int Tone, TrackQuantity Quantity)> series, long fromRow, long toRow,
        int bins)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(bins, 2);
        (fromRow, toRow) = (Math.Max(0, fromRow), Math.Clamp(toRow, 0, reader.EndRow(track)));

        // Bins start at multiples of their length, so they keep still while a view pans, and a range may touch one more.
        var binRows = toRow - fromRow <= bins
            ? 1
            : BitOperations.RoundUpToPowerOf2((ulong)((toRow - fromRow + bins - 2) / (bins - 1)));
        var summaries = new LevelReader(reader, track, IndicesOf(track, series), (long)binRows).Read(fromRow, toRow);
        return [.. series.Select((_, index) => EnvelopeBin.From(summaries, index))];
    }

    public static IReadOnlyList<RangeStatistics> Statistics(
        ITrackReader reader, Track track, IReadOnlyList<(int Tone, TrackQuantity Quantity)> series, long fromRow, long toRow)
    {
        var wanted = IndicesOf(track, series);
        var found = new LevelReader(reader, track, wanted, long.MaxValue)
            .Read(Math.Max(0, fromRow), Math.Min(toRow, reader.EndRow(track)));
        var summary = found.SingleOrDefault() ?? new Summary(wanted);
        return [.. wanted.Select((_, index) => RangeStatistics.From(summary, index))];
    }

    private static int[] IndicesOf(Track track, IReadOnlyList<(int Tone, TrackQuantity Quantity)> series) =>
        [.. series.Select(each => Summary.SeriesOf(track, each.Tone, each.Quantity))];
}
