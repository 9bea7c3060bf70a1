using System.Text.Json;
using BioZ.Analysis;
using BioZ.Exchange.Spectra;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Web.Review;

namespace BioZ.SystemTests.Exports;

/// <summary>
/// A module hears its neighbour in four stretches of 100 ms, 10 s apart. 5° is 1,263 ns at 11 kHz, 272 ns at 51 kHz and 35 ns
/// at 401 kHz, and two clocks are never taken to be closer than 100 ns.
/// </summary>
public sealed class TransferPhaseTests : ExportFolder
{
    private static readonly Track Source = KnownSession.Tones(1, "B", 1e-4, 11e3, 51e3, 401e3);
    private static readonly Track Heard = Source with { Id = 2, Kind = TrackKind.Transfer, Module = "A", CalibrationId = 1 };

    private static readonly (int SourceNs, int ListenerNs, FrameQuality Quality, bool[] IsUncertain)[] Stretches =
    [
        (40, -40, FrameQuality.None, [false, false, true]),
        (-400, 40, FrameQuality.None, [false, true, true]),
        (40, 400, FrameQuality.None, [false, true, true]),
        (0, 0, FrameQuality.Unsynchronised, [true, true, true]),
    ];

    public TransferPhaseTests()
    {
        var header = KnownSession.Header() with { Modules = [KnownSession.Module("A", ""), KnownSession.Module("B", "")] };
        var blocks = Stretches.Index().SelectMany(each => new[]
        {
            BlockOf(Source, each.Index, each.Item.SourceNs, FrameQuality.None),
            BlockOf(Heard, each.Index, each.Item.ListenerNs, each.Item.Quality),
        });
        Id = KnownSession.Store(Folder, Audit, header, blocks, []);
    }

    private static IEnumerable<bool> Expected => Stretches.SelectMany(stretch => stretch.IsUncertain);

    [Fact]
    public async Task Every_export_flags_the_tones_and_times_at_which_the_clocks_spoil_the_phase()
    {
        static bool IsFlagged(string line) => line.Contains("phase-uncertain", StringComparison.Ordinal);
        var lines = File.ReadAllLines(await ExportAsync("heard.csv", new(RateHz: 1, Module: "A"))).Skip(1);
        Assert.Equal(Expected, lines.Select(IsFlagged));
        Assert.Equal(
            100 * Expected.Count(isUncertain => isUncertain),
            File.ReadLines(await ExportAsync("all.csv")).Count(IsFlagged));

        using var json = JsonDocument.Parse(File.ReadAllText(await ExportAsync("heard.json", new(RateHz: 1, Module: "A"))));
        var first = json.RootElement.GetProperty("tracks")[0].GetProperty("rows")[0];
        Assert.Equal("phase-uncertain", first.GetProperty("flags")[0].GetString());
        Assert.Equal(16.59, first.GetProperty("phaseUncertaintyDeg")[2].GetDouble(), 0.01);

        var hdf5 = await ExportAsync("heard.h5", new(RateHz: 1));
        Assert.Equal(Expected, (await ReadAsync<float>(hdf5, "/tracks/2/phase_uncertainty_deg")).Select(each => each > 5));
        Assert.Equal(new ushort[] { 512, 512, 512, 528 }, await ReadAsync<ushort>(hdf5, "/tracks/2/flags"));

        var edf = File.ReadAllText(await ExportAsync("heard.edf", new(ToS: 1)));
        Assert.Contains("Phase, R and X of A/1 at 401000 Hz from B are uncertain where its flags hold 512", edf);
        Assert.DoesNotContain("at 51000 Hz from B are uncertain", edf);
    }

    [Fact]
    public async Task The_report_withholds_such_a_phase_keeps_the_magnitude_and_tells_of_noise_and_the_lost_clock()
    {
        var text = await TextAsync("heard.pdf");

        // The phase turns a quarter with each stretch, so the mean at 51 kHz is right only if it is of the first alone.
        string[] expected =
        [
            "401 kHz from B 100 µA withheld withheld 20.000 Ω withheld", "20.000 Ω 0.00°", "Phase withheld",
            "Noisy: at 11 kHz from B, the noise", "not corrected for the load on the source",
        ];
        Assert.All(expected, part => Assert.Contains(part, text));
        Assert.Contains("unsynchronised", Store.Find(Actor.CommandLine, Id).Labels());
    }

    [Fact]
    public void Review_withholds_it_in_the_plot_the_statistics_and_at_the_cursor_and_analysis_flags_it()
    {
        var session = SessionOverview.Read(Actor.CommandLine, Store, Id);
        var input = session.Inputs.Single(each => each.Kind == TrackKind.Transfer);
        var view = new ReviewView(session) { InputIds = $"{input.Id}", Quantity = TrackQuantity.Phase, ToneHz = 51e3 };
        using var reader = Store.Open(Actor.CommandLine, Id);

        var readings = Stretches.Select((_, index) => CursorReading.Read(reader, input, (10 * index) + 0.06)!).ToList();
        Assert.Equal(Expected, readings.SelectMany(each => Heard.Tones.Select((_, tone) => each.PhaseText(tone) == "withheld")));
        Assert.Equal(("0.0° ± 2.1°", true, false), (readings[0].PhaseText(1), readings[0].IsNoisy(0), readings[0].IsNoisy(1)));
        Assert.Equal([11e3, 51e3], readings[0].ToSpectra(session, "").Single().FrequencyHz);

        var statistics = StatisticsRow.Read(reader, view.Selecting(0, 15)).Select(row => row.Text(row.Values.Mean) == "withheld");
        Assert.Equal([false, true, true], statistics);

        double LastShownS(ReviewView shown) => TimeStrip.Read(reader, input, shown).Lines
            .SelectMany(line => line.Points).Last(point => double.IsFinite(point.Y)).X;
        Assert.Equal(0.099, LastShownS(view), 1e-9);
        Assert.Equal(30.099, LastShownS(view with { Quantity = TrackQuantity.Magnitude }), 1e-9);
        Assert.True(TimeStrip.Read(reader, input, view).Flags.HasFlag(FrameQuality.PhaseUncertain));

        Assert.Equal(["phase-uncertain"], reader.Load(new SpectrumAddress(Id, null, Heard.Id, 0, 1)).Flags);
    }

    /// <summary>20 Ω at every tone, and 1 % of noise at the lowest.</summary>
    private static Block BlockOf(Track track, int stretch, int offsetNs, FrameQuality quality)
    {
        var block = new Block(track, 100) { FirstRow = 10_000 * stretch, Conditions = new(1, 30, offsetNs, []) };
        var (sin, cos) = float.SinCosPi(stretch / 2f);
        for (var row = 0; row < 100; row++)
        {
            block.Append([row % 2 == 0 ? 20.2f : 19.8f, 0, 20 * cos, 20 * sin, 20 * cos, 20 * sin], quality);
        }

        return block;
    }
}
