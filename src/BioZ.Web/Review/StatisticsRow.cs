using BioZ.Analysis;
using BioZ.Storage.Sessions;
using BioZ.Web.Plots;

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
        let rows = (From: reader.RowFrom(track, view.Range.FromS), To: reader.RowFrom(track, view.Range.ToS))
        let values = ToneStatistics.Of(reader, track, tones.Select(tone => tone.Index), view.Quantity, rows.From, rows.To)
        where values[0].StoredRows > 0
        let degrees = TransferPhases.Degrees(reader, track, rows.From, rows.To, values[0].Quality)
        from row in tones.Zip(values)
        let ofPhase = TransferPhases.FlagOf(degrees.ElementAtOrDefault(row.First.Index))
        select new StatisticsRow(
            input.Title, track, row.First.NameIn(view.Session), row.First.Colour.Css(), view.Quantity,
            row.Second with { Quality = row.Second.Quality | ofPhase });

    /// <summary>Its signal, its column, or its quantity and tone.</summary>
    public string Name => Track.Kind != TrackKind.Baseband ? $"{Quantity.Symbol()} at {Tone}" : Tone == "" ? Track.Signal : Tone;

    /// <summary>A tone that lacks no value is not blamed for the other tones of its rows.</summary>
    public FrameQuality Flags => Values.UsableRows == Values.StoredRows
        ? Values.Quality & ~(FrameQuality.Overload | FrameQuality.Incomplete)
        : Values.Quality;

    public string Text(double value, int digits = 6) => Track.Text(Quantity, value, Flags, digits);
}
