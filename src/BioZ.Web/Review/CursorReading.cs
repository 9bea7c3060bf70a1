using System.Numerics;
using BioZ.Storage.Sessions;
using BioZ.Web.Plots;

namespace BioZ.Web.Review;

/// <summary>The one row that an input has at a time.</summary>
public sealed record CursorReading(Track Track, float[] Values, FrameQuality Quality, BlockConditions Conditions)
{
    /// <summary>Null in a gap: nothing is ever filled in.</summary>
    public static CursorReading? Read(SessionReader reader, SessionInput input, double seconds) => input.Tracks
        .SelectMany(track => reader.Blocks(track, track.RowAt(seconds), track.RowAt(seconds) + 1))
        .Select(block => Of(block, (int)(block.Track.RowAt(seconds) - block.FirstRow))).FirstOrDefault();

    public float ValueOf(int tone, TrackQuantity quantity) =>
        Track.Kind == TrackKind.Baseband ? Values[0] : quantity.Of(Values[2 * tone], Values[(2 * tone) + 1]);

    public PlottedSpectrum ToSpectrum(string name) =>
        PlottedSpectrum.Of(
            name, Track.Tones.Select((tone, at) => (tone.FrequencyHz, new Complex(Values[2 * at], Values[(2 * at) + 1]))));

    private static CursorReading Of(Block block, int row) =>
        new(block.Track, block.Values.Slice(row * block.Track.Width, block.Track.Width).ToArray(), block.Quality[row],
            block.Conditions);
}
