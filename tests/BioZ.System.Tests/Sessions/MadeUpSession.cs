using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Sessions;

/// <summary>Two minutes of two modules and an ECG, from formulas, with one of each thing that a reviewer looks for.</summary>
internal static class MadeUpSession
{
    public const int Rows = 120_000, SpikeRow = 77_777, SpikeOhms = 30;
    public const int GapFromRow = 30_000, GapToRow = 34_000, ClippedFromRow = 100_000, ClippedToRow = 103_000;
    private const int BlockRows = 500;

    public static Actor Operator { get; } = new("olga", Roles.Operator);

    public static double[] FrequenciesHz { get; } = [50e3, 5e3, 200e3];

    /// <summary>Of the first module at 50 kHz: a sawtooth of 1 Ω over each 4 s.</summary>
    public static float ResistanceOhms(long row) => 500 + (row % 4000 / 4000f) + (row == SpikeRow ? SpikeOhms : 0);

    public static SessionHeader Header(string subject, int minute) => new()
    {
        Id = $"20260301-12{minute:00}00-abcdef",
        StartedUtc = new DateTime(2026, 3, 1, 12, minute, 0, DateTimeKind.Utc),
        Operator = Operator.Name,
        Notes = new(subject, "Tilt test", "Made-up values. <b>Supine</b>, then standing."),
        Modules = [Module("V1", "<i>Chest</i>", "thorax"), Module("V2", "Leg", "left calf")],
    };

    public static string Record(SessionStore store, string subject = "S-014")
    {
        var writer = store.Create(Operator, Header(subject, 0));
        var ecg = new Track { Id = 3, Kind = TrackKind.Baseband, Module = "V1", Channel = 2, Signal = "ecg", Unit = "V" };
        Track Impedance(int id) => new()
        {
            Id = id,
            Kind = TrackKind.Impedance,
            Module = $"V{id}",
            Signal = "impedance",
            Unit = "Ω",
            Tones = [.. FrequenciesHz.Select(hertz => new TrackTone(hertz + (1000 * (id - 1)), 1e-5, 0, $"V{id}"))],
        };
        writer.Commit(
            [
                .. Blocks(Impedance(1), row => [ResistanceOhms(row), -60, 600, -30, 430, -35])
                    .Where(block => block.FirstRow is < GapFromRow or >= GapToRow),
                .. Blocks(Impedance(2), row => [200 + MathF.Sin(row / 9000f), -25, 240, -12, 170, -15]),
                .. Blocks(ecg, row => [row % 800 < 20 ? 1e-3f : 0]),
            ],
            [
                new(GapFromRow, SessionEventKind.Gap, "The frames did not arrive.")
                    { DurationMs = GapToRow - GapFromRow, Module = "V1" },
                new(60_000, SessionEventKind.Mark, "<u>Stands</u> up") { Author = Operator.Name },
            ],
            []);
        store.Complete(Operator, writer);
        return writer.Header.Id;
    }

    private static SessionModule Module(string id, string name, string site) =>
        new(id, $"BioZ,M1,{id},1.0", name, site, "127.0.0.1:5025", IsVirtual: true, "Locked", "");

    private static IEnumerable<Block> Blocks(Track track, Func<long, float[]> valuesOf) =>
        Enumerable.Range(0, Rows / BlockRows).Select(index =>
    {
        var block = new Block(track, BlockRows) { FirstRow = index * BlockRows, Conditions = new(1, 31.5, 40, []) };
        var isClipped = track.Id == 1 && block.FirstRow is >= ClippedFromRow and < ClippedToRow;
        block.Append(
            [.. Enumerable.Range(index * BlockRows, BlockRows).SelectMany(row => valuesOf(row))],
            FrameQuality.Virtual | (isClipped ? FrameQuality.Clipped : 0));
        return block;
    });
}
