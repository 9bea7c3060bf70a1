using BioZ.Storage.Sessions;

namespace BioZ.Web.Review;

/// <summary>One tone or signal of one input over the view's range.</summary>
public sealed record StatisticsRow(
    string Input, Track Track, string Tone, string Colour, TrackQuantity Quantity, RangeStatistics Values)
{
    private const int MostTones = 64;

    /// <summary>A change of tones or calibration starts new rows: values from before and after it are not pooled.</summary>
    public static IEnumerable<StatisticsRow> Read(SessionReader reader, ReviewView view) =>
        from input in view.Inputs()
        from track in input.Tracks
        let tones = track.AllTones(MostTones)
        let series = tones.ConvertAll(tone => (tone.Index, view.Quantity))
        from row in tones.Zip(reader.Statistics(track, series, track.RowFrom(view.Range.FromS), track.RowFrom(view.Range.ToS)))
        where row.Second.StoredRows > 0
        select new StatisticsRow(input.Title, track, row.First.Name, row.First.Colour, view.Quantity, row.Second);

    /// <summary>A tone that lacks no value is not blamed for the other tones of its rows.</summary>
    public FrameQuality Flags => Values.UsableRows == Values.StoredRows
        ? Values.Quality & ~(FrameQuality.Overload | FrameQuality.Incomplete)
        : Values.Quality;

    public string Text(double value, int digits = 6) => Track.Text(Quantity, value, digits);
}
