using System.Text.Json;
using System.Text.RegularExpressions;
using BioZ.Exchange.Exports;
using BioZ.Impedance;
using BioZ.Impedance.Planning;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Measures;

namespace BioZ.SystemTests.Exports;

/// <summary>Dense spectra, sweeps, scans and full racks, with the values of <see cref="KnownSession"/>.</summary>
[LowPriority]
public sealed class LargeSessionTests : ExportFolder
{
    private static readonly double[] EightTones = [5e3, 10e3, 20e3, 50e3, 100e3, 200e3, 350e3, 500e3];

    [Fact]
    public async Task A_thousand_frequencies_every_millisecond_export_whole_and_report_briefly()
    {
        var track = KnownSession.Tones(1, "M-1", 2e-6, [.. Enumerable.Range(1, 1000).Select(line => 1e3 * line)])
            with
        { Excitation = "Sine chirp from 1 kHz to 1 MHz" };
        Use([KnownSession.Block(track, 0, 300)]);

        var lines = File.ReadAllLines(await ExportAsync("dense.csv", new(0.1, 0.13)));
        Assert.Equal(1 + (30 * 1000), lines.Length);
        Assert.Equal(KnownSession.Values(track, 129)[^2], (float)Number(lines[^1].Split(',')[5]));
        Assert.Contains("( 300, 1000 )", await OtherProgram.RunAsync("h5dump", "-H", await ExportAsync("dense.h5")));
        Assert.Equal(2002, SignalCount(await ExportAsync("dense.edf")));

        var (text, pages) = await ReportAsync("dense.pdf");
        Assert.InRange(pages, 2, 4);
        Assert.All(
            ["Excitation: Sine chirp", "20 of the 1000 frequencies", "42.0 % of the patient"],
            part => Assert.Contains(part, text));

        using var session = Store.Open(Actor.CommandLine, Id);
        var course = ColeCourses.Of(session, new(0, 0.3));
        Assert.Equal((2, 150), (course.RowsPerFit, course.Determined));
        Assert.All(course.Fits, each => Assert.Equal(KnownSession.R0Ohms((each.Row - 0.5) / 1000), each.Fit!.Value.R0Ohms, 0.01));
    }

    [Fact]
    public async Task A_scan_names_its_electrodes_in_every_export_and_is_one_section_of_the_report()
    {
        Use(Scan(208));

        var lines = File.ReadAllLines(await ExportAsync("scan.csv"));
        Assert.EndsWith("flags,drive_plus,drive_minus,sense_plus,sense_minus,scan_step", lines[0]);
        Assert.Matches(@"^14\.561,Q-1,1,Q-1,5000,.*,virtual,1,2,3,4,0$", lines[9]);
        var json = JsonElement.Parse(File.ReadAllText(await ExportAsync("scan.json"))).GetProperty("tracks")[1];
        Assert.Equal(4, json.GetProperty("electrodes").GetProperty("sensePlus").GetInt32());
        Assert.Contains(
            "(0): 4", await OtherProgram.RunAsync("h5dump", "-a", "/tracks/2/sense_plus", await ExportAsync("scan.h5")));
        Assert.Equal(1 + (208 * 17), SignalCount(await ExportAsync("scan.edf")));

        var (text, pages) = await ReportAsync("scan.pdf");
        Assert.InRange(pages, 1, 3);
        Assert.All(
            ["208 electrode patterns", "drive 1-2, sense 3-4", "42.0 % of the patient"], part => Assert.Contains(part, text));
    }

    [Fact]
    public async Task More_signals_than_edf_can_count_are_refused_with_the_cure()
    {
        Use(Scan(600));

        Assert.Contains("use HDF5", (await Assert.ThrowsAsync<InvalidRequestException>(() => ExportAsync("scan.edf"))).Message);
    }

    [Fact]
    public async Task A_sweep_is_held_over_its_period_in_edf_and_named_in_the_report()
    {
        var sweep = KnownSession.Tones(1, "M-1", 1e-4, EightTones) with { RateHz = 1000.0 / 561, Excitation = "Stepped sweep" };
        Use([KnownSession.Block(sweep, 0, 2), KnownSession.Block(sweep, 3, 1),
            KnownSession.Block(KnownSession.Neighbour, 0, 2244)]);

        await OtherProgram.RunAsync("save2gdf", "-f=ASCII", await ExportAsync("sweep.edf"), Scratch["text"]);

        // At 10 Hz, and rows begin at 0, 0.561 and 1.683 s.
        var (ohms, flags) = (File.ReadAllLines(Scratch["text.a01"]), File.ReadAllLines(Scratch["text.a17"]));
        Assert.Equal([.. Enumerable.Range(0, 12), .. Enumerable.Range(17, 6)],
            Enumerable.Range(0, 30).Where(at => flags[at] == "64"));
        Assert.All([(5, 0), (6, 1), (17, 3)], each =>
            Assert.Equal(KnownSession.Values(sweep, each.Item2)[0], Number(ohms[each.Item1]), 0.002));
        Assert.Contains("A sweep starts every 0.561 s", (await ReportAsync("sweep.pdf")).Text);
    }

    [Fact]
    public async Task Sixty_four_modules_get_an_overview_and_each_can_be_had_alone()
    {
        Use(Enumerable.Range(1, 64).Select(number =>
            KnownSession.Block(KnownSession.Tones(number, $"M-{number}", 2e-7, EightTones), number == 1 ? 480 : 0, 40)));

        var (text, pages) = await ReportAsync("rack.pdf");
        Assert.InRange(pages, 4, 9);
        Assert.All(["64 M-64, impedance 50 kHz", "All 64 tracks", "lead-off: 10"], part => Assert.Contains(part, text));
        Assert.Equal(1 + (64 * 17), SignalCount(await ExportAsync("rack.edf")));

        Assert.Equal(1 + (40 * 8), File.ReadAllLines(await ExportAsync("one.csv", new(Module: "M-64"))).Length);
        Assert.DoesNotContain("M-63", (await ReportAsync("one.pdf", new(Module: "M-64"))).Text);
        await Assert.ThrowsAsync<InvalidRequestException>(() => ExportAsync("none.csv", new(Module: "M-65")));
    }

    [Fact]
    public void Too_many_rows_for_a_spreadsheet_are_warned_of()
    {
        Use([KnownSession.Block(KnownSession.First, 0, 1), KnownSession.Block(KnownSession.First, 299_999, 1)]);

        Assert.Contains("1,200,000 rows", Exporter.Inspect(Actor.CommandLine, Id, new(), SessionCsv.SpreadsheetWarning));
        Assert.Null(Exporter.Inspect(Actor.CommandLine, Id, new(RateHz: 100), SessionCsv.SpreadsheetWarning));
    }

    private static IEnumerable<Block> Scan(int patterns) => Enumerable.Range(0, patterns).Select(step =>
    {
        var (drive, sense) = (step / 13 % 16, ((step / 13) + 2 + (step % 13)) % 16);
        var track = KnownSession.Tones(step + 1, "Q-1", 2e-5, EightTones) with
        {
            RateHz = 1000.0 / 14_561,
            ScanStep = step,
            Electrodes = new ElectrodePattern(drive + 1, ((drive + 1) % 16) + 1, sense + 1, ((sense + 1) % 16) + 1),
        };
        var block = KnownSession.Block(track, 0, 3);
        foreach (ref var value in block.Values)
        {
            value /= (1 + (step % 13)) * (13 - (step % 13));
        }

        return block;
    });

    private static int SignalCount(string edf) =>
        (int)Number(string.Concat(File.ReadAllBytes(edf)[252..256].Select(code => (char)code)));

    private void Use(IEnumerable<Block> made)
    {
        List<Block> blocks = [.. made];
        var header = KnownSession.Header() with
        {
            RunId = "run-3",
            Modules = [.. blocks.Select(block => block.Track.Module).Distinct()
                .Select(id => new SessionModule(id, $"BioZ,Virtual,{id},0.1.0", "", "", "", true, "Slave", ""))],
        };
        Audit.Append(new AuditEvent(Actor.CommandLine, "run.start", "On.")
        {
            Subject = "run-3",
            Details = new { ShareOfLimit = 0.42 },
        });
        using var writer = Store.Create(Actor.CommandLine, header);
        writer.Commit(blocks, [], []);
        Store.Complete(Actor.CommandLine, writer);
        Id = header.Id;
    }

    private async Task<(string Text, int Pages)> ReportAsync(string name, ExportScope? scope = null)
    {
        var text = await OtherProgram.RunAsync("pdftotext", "-layout", Keep(await ExportAsync(name, scope)), "-");
        return (Regex.Replace(text, @"\s+", " "), text.Count(letter => letter == '\f'));
    }
}
