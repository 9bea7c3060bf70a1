using System.Numerics;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis;

/// <summary>The one definition of a tone's statistics over a range of rows, for the screen and the report alike.</summary>
/// <remarks>
/// Mean |Z| is the mean of each row's magnitude, which does not shrink when the phase wanders. Mean phase is the angle of the
/// mean impedance, which stays right when the phase crosses ±180°.
/// </remarks>
internal static class ToneStatistics
{
    /// <summary>One for each of those tones, leaving out unusable rows.</summary>
    public static IReadOnlyList<RangeStatistics> Of(
        SessionReader session, Track track, IEnumerable<int> tones, TrackQuantity quantity, long fromRow, long toRow)
    {
        if (quantity != TrackQuantity.Phase || track.Tones.Count == 0)
        {
            return session.Statistics(track, [.. tones.Select(tone => (tone, quantity))], fromRow, toRow);
        }

        TrackQuantity[] needed = [TrackQuantity.Phase, TrackQuantity.Resistance, TrackQuantity.Reactance];
        return [.. session.Statistics(track, [.. tones.SelectMany(tone => needed.Select(each => (tone, each)))], fromRow, toRow)
            .Chunk(needed.Length).Select(found => found[0] with { Mean = PhaseDeg(new(found[1].Mean, found[2].Mean)) })];
    }

    public static double PhaseDeg(Complex meanOhms) => double.RadiansToDegrees(meanOhms.Phase);
}
