using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>The rate at which a track's rows become EDF+ samples.</summary>
/// <remarks>
/// A record holds a whole number of samples of every signal, which the period of a sweep or scan seldom allows. Such a row
/// is held over its period, at a round rate, and so is a stamped row. EDF+ cannot shift one signal against another, so a regular
/// track keeps its samples as they are, and its signals say how late they are.
/// </remarks>
internal sealed record EdfPace(TrackSlice Part, double RateHz)
{
    private const int MaxRecordS = 10_000;

    /// <summary>How much later its samples were measured than the file places them.</summary>
    public double LateS => RateHz == Part.RateHz && !Part.IsReduced ? Part.Track.OffsetS : 0;

    public string Remark => FormattableString.Invariant(this switch
    {
        { Part.IsStamped: true } => $"Stamped rows, each held until the next, for at most {Part.Track.StampReachS:0.######} s",
        _ when RateHz != Part.RateHz => $"Each value is held over the {1 / Part.RateHz:0.######} s of its sweep or pass",
        { Part.IsReduced: true } => $"Over {1 / Part.RateHz:0.######} s from each sample's time",
        { LateS: > 0 } => $"Measured {LateS:0.#########} s after each sample's time",
        _ => (FormattableString)$"",
    });

    public static List<EdfPace> Of(IReadOnlyList<TrackSlice> parts)
    {
        static bool IsWhole(double value) => Math.Abs((Math.Round(value) / value) - 1) < 1e-12;
        var periodS = 1 / parts[0].RateHz;
        var isOneRowARecord = periodS <= MaxRecordS && IsWhole(periodS) && parts.All(part => part.RateHz == parts[0].RateHz);
        return [.. parts.Select(part => new EdfPace(
            part,
            part.IsStamped ? RoundRateHz(4 * part.RateHz, mostDecades: 6)
            : isOneRowARecord || part.IsReduced || part.Track.Kind == TrackKind.Baseband || IsWhole(part.RateHz) ? part.RateHz
            : RoundRateHz(2 * part.RateHz, mostDecades: 3)))];
    }

    /// <summary>The samples that a row may fill. A later row that begins among them takes over from there.</summary>
    public (long First, long End) SamplesOf(Row row)
    {
        if (!Part.IsStamped)
        {
            return (SampleOf(row.Slot), SampleOf(row.Slot + 1));
        }

        var first = (long)((row.TimeS * RateHz) + 1e-6);
        var endS = Math.Min(row.TimeS + Part.Track.StampReachS, Part.ToS);
        return (first, Math.Max(first + 1, (long)((endS * RateHz) + 1e-6)));
    }

    private static double RoundRateHz(double leastHz, int mostDecades) =>
        Math.Pow(10, Math.Clamp(Math.Ceiling(Math.Log10(leastHz)), 0, mostDecades));

    /// <summary>The first sample at or after the start of a row.</summary>
    private long SampleOf(long slot) =>
        RateHz == Part.RateHz ? slot : (long)Math.Ceiling(((Part.Track.OffsetS + (slot / Part.RateHz)) * RateHz) - 1e-6);
}
