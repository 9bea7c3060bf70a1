using System.Text.Json;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Exports;

public sealed class EdfExportTests : ExportFolder
{
    [Fact]
    public async Task Save2gdf_reads_back_the_values_to_16_bits_and_finds_the_gaps_and_marks()
    {
        var edf = await ReadAsync(await ExportAsync("all.edf", new(Cole: true)));

        // The 50 kHz tone outlasts the change of tones, so one signal spans both tracks.
        var stored = new[] { KnownSession.First, KnownSession.Second }
            .SelectMany(track => KnownSession.Rows(track).Select(row => (Row: row, Track: track))).ToDictionary();
        var (flags, reactance) = (edf.Samples("Flags1"), edf.Samples("X1 50kHz"));
        Assert.Equal(3000, reactance.Length);
        Assert.InRange(edf.Step("X1 50kHz"), 0, 40.0 / 65535);
        for (var row = 0; row < 3000; row++)
        {
            var quality = stored.TryGetValue(row, out var track) ? KnownSession.Quality(track, row) : FrameQuality.Missing;
            Assert.Equal((int)quality, flags[row]);
            if (quality == FrameQuality.Virtual)
            {
                // Half a step, and the six digits that save2gdf prints.
                var printed = Math.Abs(reactance[row]) < 100 ? 5.1e-5 : 5.1e-4;
                Assert.Equal(KnownSession.Values(track!, row)[3], reactance[row], (edf.Step("X1 50kHz") / 2) + printed);
            }
            else if (quality == FrameQuality.Missing)
            {
                Assert.True(double.IsNaN(reactance[row]) || reactance[row] == edf.Least("X1 50kHz"));
            }
        }

        Assert.All(edf.Samples("ecg 4").Index(), sample =>
            Assert.Equal(KnownSession.Values(KnownSession.Ecg, sample.Index)[0], sample.Item, (edf.Step("ecg 4") / 2) + 1e-9));
        Assert.Equal(6000, edf.Samples("ecg 4").Length);
        Assert.Equal(550, edf.Samples("Cole1 R0")[250], 0.05);
        Assert.Equal((2.5, 0), edf.Event("release"));
        Assert.Equal((1.25, 0.025), edf.Event("Gap on M-1"));
    }

    [Fact]
    public async Task A_reduced_range_starts_at_its_second_and_says_where_it_is_padded()
    {
        var edf = await ReadAsync(await ExportAsync("part.edf", new(2.2, 2.8, 10)));

        Assert.Equal([32768, 32768, 64, 64, 64, 64, 64, 64, 32768, 32768], edf.Samples("Flags1"));
        var mean = Enumerable.Range(2200, 100).Average(row => KnownSession.Values(KnownSession.Second, row)[0]);
        Assert.Equal(mean, edf.Samples("R1 20kHz")[2], 0.002);
        Assert.Equal((0.5, 0), edf.Event("release"));
        Assert.Equal((0, 0.2), edf.Event("No data"));
        Assert.Equal("04.03.2610.20.32", File.ReadAllText(Scratch["part.edf"])[168..184]);
    }

    [Fact]
    public async Task A_sweep_of_whole_seconds_is_one_record()
    {
        var sweep = KnownSession.Tones(9, "meter", null, 1e6, 1e5) with { RateHz = 1 / 7.0 };
        Id = KnownSession.Store(Folder, Audit, KnownSession.Header(), [KnownSession.Block(sweep, 0, 1)], []);

        var edf = await ReadAsync(await ExportAsync("sweep.edf"));

        Assert.Equal(KnownSession.Values(KnownSession.Tones(9, "", 0, 1e6), 0)[0], edf.Samples("R1 1MHz").Single(), 0.001);
    }

    [Fact]
    public async Task Stamped_rows_are_held_but_not_across_a_gap_and_a_late_track_says_how_late()
    {
        UseOffsetAndStampedTracks();

        var edf = await ReadAsync(await ExportAsync("axes.edf"));

        // At 100 Hz, and for at most two periods of 0.1 s.
        var (flags, pupil) = (edf.Samples("Flags2"), edf.Samples("pupil 2"));
        (int Samples, int Value)[] held = [(10, 0), (11, 1), (9, 2), (20, 3), (100, 0), (1, 4), (49, 0)];
        Assert.Equal(
            held.SelectMany(each => Enumerable.Repeat(each.Value, each.Samples)),
            pupil.Zip(flags, (value, flag) => flag == 0 ? (int)Math.Round(value) : 0));
        Assert.Equal(Enumerable.Range(0, 500), edf.Samples("belt 1")[..500].Select(value => (int)Math.Round(value)));
        Assert.Contains("Measured 0.003 s after each sample's time", File.ReadAllText(Scratch["axes.edf"]));
    }

    private async Task<Converted> ReadAsync(string file)
    {
        await OtherProgram.RunAsync("save2gdf", "-f=ASCII", file, Scratch["text"]);
        var json = await OtherProgram.RunAsync("save2gdf", "-JSON", file);

        // It does not escape the quotation marks in an annotation.
        json = json.Replace(KnownSession.Mark, "mark", StringComparison.Ordinal);
        return new Converted(JsonElement.Parse(json[json.IndexOf('{', StringComparison.Ordinal)..]), Scratch["text"]);
    }

    private sealed class Converted(JsonElement header, string stem)
    {
        public double[] Samples(string label) =>
            [.. File.ReadLines($"{stem}.a{Channel(label).GetProperty("ChannelNumber").GetInt32():00}").Select(Number)];

        public double Step(string label) => Channel(label).GetProperty("scaling").GetDouble();

        public double Least(string label) => Channel(label).GetProperty("PhysicalMinimum").GetDouble();

        public (double TimeS, double DurationS) Event(string start) => header.GetProperty("EVENT").EnumerateArray()
            .Where(each => each.GetProperty("Description").GetString()!.StartsWith(start, StringComparison.Ordinal))
            .Select(each => (each.GetProperty("POS").GetDouble(), each.GetProperty("DUR").GetDouble())).First();

        private JsonElement Channel(string label) =>
            header.GetProperty("CHANNEL").EnumerateArray().Single(each => each.GetProperty("Label").GetString() == label);
    }
}
