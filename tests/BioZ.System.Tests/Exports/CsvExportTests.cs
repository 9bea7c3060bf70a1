using BioZ.Exchange.Exports;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.SystemTests.Exports;

[LowPriority]
public sealed class CsvExportTests : ExportFolder
{
    [Fact]
    public async Task Every_stored_value_comes_back_exactly_and_a_gap_has_no_rows()
    {
        var rows = Read(await ExportAsync("all.csv"));

        var expected =
            from track in KnownSession.Tracks.SkipLast(1)
            from row in KnownSession.Rows(track)
            let values = KnownSession.Values(track, row)
            from tone in track.Tones.Index()
            select (row / 1000.0, tone.Item.FrequencyHz, values[2 * tone.Index], values[(2 * tone.Index) + 1]);
        Assert.Equal(expected, rows.Select(row =>
            (Number(row["time_s"]), Number(row["frequency_hz"]), (float)Number(row["re_ohm"]), (float)Number(row["im_ohm"]))));
        Assert.Equal(10 * 4, rows.Count(row => row["flags"] == "lead-off virtual"));
        Assert.Equal(
            KnownSession.Rows(KnownSession.Ecg).Select(row => (row / 2000.0, KnownSession.Values(KnownSession.Ecg, row)[0])),
            Read(Scratch["all.signals.csv"]).Select(row => (Number(row["time_s"]), (float)Number(row["value"]))));
    }

    [Fact]
    public async Task Text_cannot_start_a_formula()
    {
        var rows = Read(await ExportAsync("all.csv"));

        Assert.Equal(["M-1", "\"'=M2\""], rows.Select(row => row["module"]).Distinct());
        Assert.Contains(
            "0.75,0,\"mark\",,,\"ada\",\"'=cuff <b>on</b>, \"\"é\"\"\"", File.ReadAllLines(Scratch["all.events.csv"]));
    }

    [Fact]
    public async Task A_range_holds_its_start_and_not_its_end_and_keeps_the_sessions_times()
    {
        var rows = Read(await ExportAsync("part.csv", new(FromS: 0.699, ToS: 0.702)));

        Assert.Equal(["0.699", "0.700", "0.701"], rows.Select(row => row["time_s"]).Distinct());
        Assert.Equal(3 * (4 + 1 + 1), rows.Count);
        Assert.False(File.Exists(Scratch["part.events.csv"]));
    }

    [Fact]
    public async Task A_reduced_rate_averages_each_side_of_a_gap_apart_and_carries_the_flags()
    {
        var rows = Read(await ExportAsync("slow.csv", new(RateHz: 10))).FindAll(row => row["frequency_hz"] == "10000");

        var pieces = KnownSession.Rows(KnownSession.First).GroupBy(row => (row / 100, row > 1250)).ToList();
        Assert.Equal(21, rows.Count);
        foreach (var (row, piece) in rows.Zip(pieces))
        {
            var mean = piece.Average(frame => (double)KnownSession.Values(KnownSession.First, frame)[0]);
            Assert.Equal(mean, Number(row["re_ohm"]), 2e-7 * mean);
            Assert.Equal(piece.Average() / 1000, Number(row["time_s"]), 1e-9);
            Assert.Equal(piece.Count(), Number(row["frames"]));
            Assert.Equal(piece.Contains(500) ? "lead-off virtual" : "virtual", row["flags"]);
        }
    }

    [Fact]
    public async Task Cole_parameters_follow_the_load_frame_by_frame_and_are_empty_with_a_lead_off()
    {
        await ExportAsync("all.csv", new(Cole: true));

        var rows = Read(Scratch["all.cole.csv"]).ToLookup(row => row["flags"] == "virtual");
        Assert.Equal(1975 + 900 - 10, rows[true].Count());
        Assert.Equal(Enumerable.Repeat("", 10), rows[false].Select(row => row["r0_ohm"]));
        Assert.All(rows[true], row =>
        {
            Assert.Equal(KnownSession.R0Ohms(Number(row["time_s"])), Number(row["r0_ohm"]), 0.05);
            Assert.Equal(KnownSession.RinfOhms, Number(row["rinf_ohm"]), 0.05);
            Assert.Equal(1 / (Math.Tau * KnownSession.TauS), Number(row["fc_hz"]), 20.0);
            Assert.Equal(KnownSession.Alpha, Number(row["alpha"]), 1e-3);
        });
    }

    [Theory]
    [InlineData(-1, 2, 1, "start at 0 s")]
    [InlineData(double.NaN, 2, 1, "start at 0 s")]
    [InlineData(2, 2, 1, "end after")]
    [InlineData(3, 4, 1, "ends at 3 s")]
    [InlineData(0, 1, 0, "rate must be")]
    [InlineData(0, 1, double.NaN, "rate must be")]
    public async Task A_senseless_range_or_rate_is_refused(double fromS, double toS, double rateHz, string reason)
    {
        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() => ExportAsync("x.csv", new(fromS, toS, rateHz)));

        Assert.Contains(reason, refusal.Message, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(Scratch.Path));
    }

    [Fact]
    public async Task A_table_of_what_the_session_lacks_is_refused_and_signals_alone_give_only_their_own_file()
    {
        Id = KnownSession.Store(Folder, Audit, KnownSession.Header(), [KnownSession.Block(KnownSession.Neighbour, 0, 10)], []);
        var signals = await Assert.ThrowsAsync<InvalidRequestException>(() => ExportAsync("x.signals.csv"));
        var events = await Assert.ThrowsAsync<InvalidRequestException>(() => ExportAsync("x.events.csv", new(ToS: 1)));
        Assert.Equal("The session has no signals such as an ECG. Export csv or its report instead.", signals.Message);
        Assert.StartsWith("That part of the session has no marks", events.Message);

        Id = KnownSession.Store(Folder, Audit, KnownSession.Header(), [KnownSession.Block(KnownSession.Ecg, 0, 10)], []);
        await ExportAsync("ecg.csv");
        Assert.Equal([Scratch["ecg.signals.csv"]], Directory.GetFiles(Scratch.Path));
    }

    [Fact]
    public async Task A_session_that_grows_during_its_export_ends_where_it_stood_at_the_start()
    {
        using var writer = Store.Create(Actor.CommandLine, KnownSession.Header());
        var (stored, progress) = (0, new List<double>());
        void Grow() => writer.Commit([KnownSession.Block(KnownSession.Neighbour, 5000 * stored++, 5000)], [], []);
        Grow();
        Grow();

        await using (var file = File.Create(Scratch["growing.csv"]))
        {
            await Exporter.WriteAsync(Actor.CommandLine, new(writer.Header.Id, ExportFormat.Csv, new()), file, fraction =>
            {
                progress.Add(fraction);
                Grow();
            }, default);
        }

        Assert.Equal(10_000, Read(Scratch["growing.csv"]).Count);
        Assert.Equal([0.5, 1], progress);
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("h5")]
    [InlineData("edf")]
    [InlineData("json")]
    [InlineData("html")]
    public async Task A_cancelled_export_stops_at_once_and_the_log_says_so(string format)
    {
        using var cancel = new CancellationTokenSource();
        var request = new ExportRequest(Id, ExportFormat.Named(format), new());
        var last = 0.0;
        void CancelHalfway(double done)
        {
            last = done;
            if (done > 0.5)
            {
                cancel.Cancel();
            }
        }

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Exporter.WriteAsync(
            Actor.CommandLine, request, new MemoryStream(), CancelHalfway, cancel.Token));

        Assert.InRange(last, 0.5, 0.9);
        await Eventually.Holds(() => new AuditReader(Folder, Audit).Read(Actor.CommandLine, new(Subject: Id), 2).Entries
            is [{ Action: "session.export-unfinished" }, { Action: "session.export" }]);
    }

    [Fact]
    public async Task The_command_takes_a_range_and_a_rate_and_leaves_nothing_behind_when_interrupted()
    {
        string[] Export(string id, params string[] more) =>
            ["sessions", "export", id, "--data", Folder.Root, "--out", Scratch["out.csv"], "--cole", .. more];
        var written = await BiozProcess.JsonAsync(Export(Id, "--from", "100m", "--to", "0.3s", "--rate", "10"));
        Assert.Equal(3, written.GetProperty("files").GetArrayLength());
        Assert.Equal(["0.1495", "0.2495"], Read(Scratch["out.cole.csv"]).Select(row => row["time_s"]));
        var before = Directory.GetFiles(Scratch.Path).Order().Select(File.ReadAllText).ToList();

        using var bioz = BiozProcess.Start(Export(KnownSession.StoreLong(Folder, Audit)));
        await Eventually.Holds(() => Directory.GetFiles(Scratch.Path, "*.partial").Length > 0);
        await OtherProgram.RunAsync("sh", "-c", $"kill {bioz.Process.Id}");

        Assert.NotEqual(0, (await bioz.FinishAsync()).ExitCode);
        Assert.Equal(before, Directory.GetFiles(Scratch.Path).Order().Select(File.ReadAllText));
    }

    private static List<Dictionary<string, string>> Read(string path)
    {
        var lines = File.ReadAllLines(path).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }
}
