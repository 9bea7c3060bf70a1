using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>Turns times into the row numbers of a track with any rate.</summary>
internal static class RowGrid
{
    // A time that is meant to be a row's start can come out a hair early in floating point.
    private const double Rounding = 1e-6;

    /// <summary>The row in whose time that moment lies, where row 0 begins at 0 ms.</summary>
    public static long RowAt(Track track, double timeMs) => (long)Math.Floor((timeMs * (track.RateHz / 1000)) + Rounding);

    /// <summary>The row whose start is nearest to that moment.</summary>
    public static long NearestRow(Track track, double timeMs) => (long)Math.Round(timeMs * (track.RateHz / 1000));

    /// <summary>How long after the start of a row that moment lies, in seconds.</summary>
    public static double OffsetS(Track track, double timeMs, long row) =>
        (timeMs * (track.RateHz / 1000)) - row is var rows && Math.Abs(rows) > Rounding ? rows / track.RateHz : 0;

    /// <summary>How many of the rows that begin at 0 ms begin before that moment, at most <paramref name="rows"/>.</summary>
    public static int RowsBefore(Track track, double timeMs, int rows) =>
        (int)Math.Clamp(Math.Ceiling((timeMs * (track.RateHz / 1000)) - Rounding), 0, rows);
}
