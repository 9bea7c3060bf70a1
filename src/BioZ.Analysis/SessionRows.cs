using System.Numerics;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis;

/// <summary>Finds and averages the rows of a stored track by their times.</summary>
internal static class SessionRows
{
    /// <summary>What people call so many rows of a track.</summary>
    public static string RowWord(this Track track, long count = 2) => track switch
    {
        { ScanStep: not null } => count == 1 ? "pass" : "passes",
        _ when track.IsSweep() => count == 1 ? "sweep" : "sweeps",
        _ => count == 1 ? "frame" : "frames",
    };

    /// <summary>Whether each of its rows is a sweep, whose frequencies are measured one after another.</summary>
    public static bool IsSweep(this Track track) =>
        track is { Kind: TrackKind.Impedance, RateHz: < Track.FrameRateHz, Excitation: not null };

    /// <summary>The rows whose times lie in the range, as far as the track reaches.</summary>
    public static (long From, long To) RowsBetween(this SessionReader session, Track track, double fromS, double toS)
    {
        var endRow = session.EndRow(track);
        return (Math.Clamp(session.RowFrom(track, fromS), 0, endRow), Math.Clamp(session.RowFrom(track, toS), 0, endRow));
    }

    /// <summary>Null if the track has no row in the range.</summary>
    public static long? FirstRowBetween(this SessionReader session, Track track, double fromS, double toS) =>
        session.RowsBetween(track, fromS, toS) is var (from, to) && from < to
        && session.Blocks(track, from, to).FirstOrDefault() is { } block
            ? Math.Max(from, block.FirstRow)
            : null;

    /// <summary>Each tone's mean over the usable rows, NaN if there is none, and the most rows that any tone had.</summary>
    public static (Complex[] Ohms, RangeStatistics Rows) Mean(this SessionReader session, Track track, long fromRow, long toRow)
    {
        var tones = Enumerable.Range(0, track.Tones.Count);
        var parts = session.Statistics(
            track, [.. tones.SelectMany(tone => new[] { (tone, TrackQuantity.Resistance), (tone, TrackQuantity.Reactance) })],
            fromRow, toRow);
        return ([.. parts.Chunk(2).Select(pair => new Complex(pair[0].Mean, pair[1].Mean))],
            parts.MaxBy(part => part.UsableRows));
    }
}
