using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>The rate at which a track's rows become EDF+ samples.</summary>
/// <remarks>
/// A record holds a whole number of samples of every signal, which the period of a sweep or scan seldom allows. Such a row
/// is held over its period, at a round rate.
/// </remarks>
internal sealed record EdfPace(TrackSlice Part, double RateHz)
{
    private const int MaxRecordS = 10_000;

    public string Remark => RateHz != Part.RateHz
        ? FormattableString.Invariant($"Each value is held over the {1 / Part.RateHz:0.######} s of its sweep or pass")
        : Part.IsReduced ? FormattableString.Invariant($"Over {1 / Part.RateHz:0.######} s from each sample's time") : "";

    public static List<EdfPace> Of(IReadOnlyList<TrackSlice> parts)
    {
        static bool IsWhole(double value) => Math.Abs((Math.Round(value) / value) - 1) < 1e-12;
        var periodS = 1 / parts[0].RateHz;
        var isOneRowARecord = periodS <= MaxRecordS && IsWhole(periodS) && parts.All(part => part.RateHz == parts[0].RateHz);
        return [.. parts.Select(part => new EdfPace(
            part,
            isOneRowARecord || part.IsReduced || part.Track.Kind == TrackKind.Baseband || IsWhole(part.RateHz)
                ? part.RateHz
                : Math.Pow(10, Math.Clamp(Math.Ceiling(Math.Log10(2 * part.RateHz)), 0, 3))))];
    }

    /// <summary>The first sample at or after the start of a row.</summary>
    public long SampleOf(long slot) => RateHz == Part.RateHz ? slot : (long)Math.Ceiling((slot / Part.RateHz * RateHz) - 1e-6);
}
