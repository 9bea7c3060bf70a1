using System.Numerics;
using BioZ.Storage.Sessions;
using BioZ.Web.Plots;
using BioZ.Web.Spectra.Stored;

namespace BioZ.Web.Review;

/// <summary>The one row that an input has at a time.</summary>
public sealed record CursorReading(Track Track, float[] Values, FrameQuality Quality, BlockConditions Conditions)
{
    // A session may hold any sample. An arc further from the points than this is of the wrong model.
    private const double WorstResidual = 0.02;

    /// <summary>Null in a gap: nothing is ever filled in.</summary>
    public static CursorReading? Read(SessionReader reader, SessionInput input, double seconds) => input.Tracks
        .SelectMany(track => reader.Blocks(track, track.RowAt(seconds), track.RowAt(seconds) + 1))
        .Select(block => Of(block, (int)(block.Track.RowAt(seconds) - block.FirstRow))).FirstOrDefault();

    public float ValueOf(int tone, TrackQuantity quantity) =>
        Track.Kind == TrackKind.Baseband ? Values[0] : quantity.Of(Values[2 * tone], Values[(2 * tone) + 1]);

    /// <summary>With its Cole arc, where the tones determine one.</summary>
    public PlottedSpectrum ToSpectrum(string name)
    {
        Complex[] ohms = [.. Values.Chunk(2).Select(parts => new Complex(parts[0], parts[1]))];
        var fit = RowFitter.Suits(Track) ? new RowFitter(Track).Fit(ohms) : null;
        return PlottedSpectrum.Of(
            name, Track.Tones.Select(tone => tone.FrequencyHz).Zip(ohms),
            fit is { IsDetermined: true, RelativeRms: < WorstResidual } arc ? arc.ImpedanceAt : null, fitDecadesBeyond: 2);
    }

    private static CursorReading Of(Block block, int row) =>
        new(block.Track, block.Values.Slice(row * block.Track.Width, block.Track.Width).ToArray(), block.Quality[row],
            block.Conditions);
}
