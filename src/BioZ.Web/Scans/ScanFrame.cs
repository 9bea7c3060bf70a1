using System.Numerics;
using BioZ.Acquisition.Live;
using BioZ.Impedance.Planning;
using BioZ.Storage.Sessions;
using BioZ.Web.Review;

namespace BioZ.Web.Scans;

/// <summary>One pattern's values, for each tone. Null if it has none.</summary>
public sealed record ScanCell(ElectrodePattern Pattern, IReadOnlyList<Complex>? Ohms, FrameQuality Quality)
{
    public bool IsUsable => Ohms is not null && (Quality & FrameQuality.Unusable) == 0;

    /// <summary>NaN if there is none.</summary>
    public double ValueOf(int tone, TrackQuantity quantity) =>
        Ohms is null ? double.NaN : quantity.Of((float)Ohms[tone].Real, (float)Ohms[tone].Imaginary);
}

/// <summary>One input's scan at one time, running or recorded.</summary>
/// <param name="SettlingStep">The cell that the matrix has moved on to, which still shows its value of the pass before.</param>
public sealed record ScanFrame(
    string Module, int Channel, IReadOnlyList<double> FrequenciesHz, IReadOnlyList<ScanCell> Cells, long Pass,
    int? SettlingStep = null)
{
    public static ScanFrame Of(LiveScan scan, bool isRunning) => new(
        scan.Module, scan.Channel, [.. scan.Tones.Select(tone => tone.FrequencyHz)],
        [.. scan.Patterns.Zip(scan.Values, (pattern, value) => new ScanCell(pattern, value?.Ohms, value?.Quality ?? default))],
        scan.Passes + 1, isRunning ? (scan.NewestStep + 1) % scan.Patterns.Count : null);

    /// <summary>Each scan of a session, in the pass that holds the time. Nothing is filled in from other passes.</summary>
    public static List<ScanFrame> Read(SessionReader reader, double seconds) =>
        [.. reader.Tracks.Where(track => track is { ScanStep: not null, Electrodes: not null })
            .GroupBy(track => (track.Module, track.Channel))
            .Select(tracks => new ScanFrame(
                tracks.Key.Module, tracks.Key.Channel, [.. tracks.First().Tones.Select(tone => tone.FrequencyHz)],
                [.. tracks.OrderBy(track => track.ScanStep).Select(track => Read(reader, track, seconds))],
                reader.RowAt(tracks.First(), seconds) + 1))];

    private static ScanCell Read(SessionReader reader, Track track, double seconds)
    {
        var reading = CursorReading.Read(reader, new SessionInput(track.Id, "", [track]), seconds);
        return new(
            track.Electrodes!, reading?.Values.Chunk(2).Select(pair => new Complex(pair[0], pair[1])).ToList(),
            reading?.Quality ?? default);
    }
}
