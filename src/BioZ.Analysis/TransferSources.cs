using BioZ.Storage.Sessions;

namespace BioZ.Analysis;

/// <summary>
/// A track of transfer impedance holds the tones of all the modules that its input hears. Each source and the sensing module
/// are a pair with an impedance of its own, so no plot may join the tones of two sources.
/// </summary>
internal static class TransferSources
{
    /// <summary>The indices of the track's tones for each source module. Other tracks have one group, of no source.</summary>
    public static IEnumerable<(string? Source, List<int> Tones)> TonesBySource(this Track track) =>
        Enumerable.Range(0, track.Tones.Count).GroupBy(track.SourceOf, (source, tones) => (source, tones.ToList()))
            .OrderBy(group => group.source, StringComparer.Ordinal);

    /// <summary>Null unless the track is of transfer impedance.</summary>
    public static string? SourceOf(this Track track, int tone) =>
        track.Kind == TrackKind.Transfer ? track.Tones[tone].SourceModule : null;

    public static string PairName(string source, string sensing) => $"{source} → {sensing}";
}
