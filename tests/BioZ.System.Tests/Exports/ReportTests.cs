using System.Net;
using System.Text.RegularExpressions;
using BioZ.Exchange.Reports;
using BioZ.Exchange.Reports.Pdf;
using BioZ.Exchange.Spectra;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using Microsoft.EntityFrameworkCore;

namespace BioZ.SystemTests.Exports;

[LowPriority]
public sealed class ReportTests : ExportFolder
{
    [Theory]
    [InlineData("pdf")]
    [InlineData("html")]
    public async Task The_report_gives_the_sessions_facts_values_and_trail(string ending)
    {
        var text = await TextAsync($"known.{ending}");

        // At 2.1 s: 60 µA at 20, 50 and 100 kHz, and the neighbour's 100 µA at 25 kHz, against 10 µA per kilohertz.
        var share = 100 * Math.Sqrt((0.3 * 0.3) + (0.12 * 0.12) + (0.06 * 0.06) + (0.4 * 0.4));
        var usable = KnownSession.Rows(KnownSession.First).Where(row => row is < 500 or >= 510).ToList();
        var ohms = usable.ConvertAll(row => (double)KnownSession.Values(KnownSession.First, row)[0]);
        var deviation = Math.Sqrt(ohms.Sum(each => Math.Pow(each - ohms.Average(), 2)) / (ohms.Count - 1));
        using var session = Store.Open(Actor.CommandLine, Id);
        string[] expected =
        [
            "Research use only", "They are not measurements", "S-014", "<script>alert(1)</script> forearm Ωμέγα Привет",
            $"{share:0.0} % of the patient auxiliary current limit", "80.0 % in the whole run", "10 of them unusable; 25 lost",
            $"10 kHz 20 µA {ohms.Average():0} ± {deviation:0} Ω", "Rinf 200.0000", "tau 4.00000", "1,965 of 1,975 frames",
            "lead-off: 10", KnownSession.Mark, "Made 3 days 3 h before the session began", "within 0.010 %",
            "Verified intact", "run.start: Switched on.", "session.export", session.Checksum(),
        ];
        Assert.All(expected, part => Assert.Contains(part, text));
        Assert.All(
            ["Someone else's run", "Uncalibrated", "Unsynchronised", "Wrong calibration", "NaN"],
            part => Assert.DoesNotContain(part, text));
    }

    [Fact]
    public async Task The_html_runs_and_loads_nothing_and_keeps_every_script_as_typed()
    {
        var html = await File.ReadAllTextAsync(await ExportAsync("known.html"));

        Assert.DoesNotMatch(@"<script|<b>|\b(src|href)=|url\(", html);
        Assert.Contains(KnownSession.Note, WebUtility.HtmlDecode(html));
    }

    [Fact]
    public async Task A_wrong_calibration_and_a_broken_chain_are_said_plainly()
    {
        await using var database = Folder.OpenDatabase();
        await database.Database.ExecuteSqlRawAsync("""
            UPDATE Calibrations SET Status = 'RetiredAsWrong', DecidedBy = 'eve', DecidedUtc = '2026-03-05',
                DecisionReason = 'Bad fixture'
            """);
        await database.Database.ExecuteSqlRawAsync("DROP TRIGGER AuditEntriesNoDelete; DELETE FROM AuditEntries WHERE Id = 3");

        var text = await TextAsync("doubtful.pdf");

        Assert.Contains("Wrong calibration", text);
        Assert.Contains("Retired as wrong by eve on 2026-03-05 00:00:00 UTC: Bad fixture", text);
        Assert.Contains("Not intact. Entry 3 is missing", text);
        Assert.Contains("4 (unverified)", text);
        Assert.DoesNotContain("Verified intact", text);
    }

    [Fact]
    public async Task A_tissue_that_changes_gets_a_warning_and_an_uncertainty_that_shows_it()
    {
        // R0 is 419 Ω for seven tenths of the time and then 485 Ω. Those ten values have a mean of 438.8 Ω and an SD of 31.9 Ω.
        var (track, random) = (KnownSession.First, new Random(1));
        var block = new Block(track, 1000);
        for (var row = 0; row < 1000; row++)
        {
            var ohms = track.Tones.Select(tone => KnownSession.Cole(row < 700 ? 419 : 485, tone.FrequencyHz));
            block.Append(
                [.. ohms.SelectMany(each => new[] { (float)each.Real + random.NextSingle() - 0.5f, (float)each.Imaginary })],
                FrameQuality.None);
        }

        Id = KnownSession.Store(Folder, Audit, KnownSession.Header(), [block], []);

        var (whole, steady) = (await TextAsync("changed.pdf"), await TextAsync("steady.html", new(ToS: 0.7)));
        Assert.Contains("The tissue changed", whole);
        Assert.Matches(@"R0 439 ± 32 Ω 41[89]\.\d+ Ω 48[45]\.\d+ Ω", whole);
        Assert.DoesNotContain("Noisy", whole);
        Assert.DoesNotContain("tissue changed", steady);
        Assert.Matches(@"R0 41[89]\.\d+ ± 0\.\d+ Ω", steady);
        using var session = Store.Open(Actor.CommandLine, Id);
        Assert.Equal(["not-steady"], session.Load(new SpectrumAddress(Id)).Flags);
    }

    [Fact]
    public async Task A_range_reports_only_on_itself()
    {
        var text = await TextAsync("part.html", new(0.6, 1));

        Assert.Contains("From 0.6 s to 1 s", text);
        Assert.Contains("0 of them unusable; 0 lost", text);
        Assert.DoesNotContain("release", text);
    }

    [Fact]
    public async Task An_imported_spectrum_is_fitted_and_claims_no_current()
    {
        UseImportedSweep();

        var text = await TextAsync("imported.pdf");

        Assert.Contains("Read from the file leg.spec", text);
        Assert.Matches(@"R0 (500\.0000|499\.9999)", text);
        Assert.Contains("Highest current Not known", text);
    }

    [Fact]
    public async Task A_session_cut_off_with_the_longest_note_and_no_usable_arc_still_has_a_report()
    {
        var note = string.Concat(Enumerable.Repeat("Ж\u202e", 200)) + string.Concat(Enumerable.Repeat(" word\t", 3000))
            + "\r\nthe-end";
        var header = KnownSession.Header() with { Notes = new(Notes: note), IsUncalibrated = true, IsUnsynchronised = true };
        using (var writer = Store.Create(Actor.CommandLine, header))
        {
            var (resistor, shorted) =
                (new Block(KnownSession.Second, 2), new Block(KnownSession.Second with { Id = 7, Module = "S" }, 1));
            resistor.Append([100, 0, 100, 0, 100, 0, 100, 0, 100, 0, 100, 0], FrameQuality.None);
            shorted.Append([0, 0, 0, 0, 0, 0], FrameQuality.None);
            writer.Commit([resistor, shorted, KnownSession.Block(KnownSession.First with { Module = "L" }, 500, 10)], [], []);
        }

        Id = header.Id;
        var text = await TextAsync("awkward.pdf");

        string[] expected =
        [
            "Interrupted", "Uncalibrated", "Unsynchronised", "[U+202E]", "the-end", "No frame is usable",
            "does not determine the arc",
        ];
        Assert.All(expected, part => Assert.Contains(part, text));
        Assert.Equal(3000, Regex.Count(text, @"\bword\b"));
    }

    [Fact]
    public async Task A_session_without_frames_has_a_report()
    {
        Id = KnownSession.Store(Folder, Audit, KnownSession.Header(), [], []);

        Assert.Contains("no frames", await TextAsync("empty.pdf"));
    }

    [Fact]
    public void Without_a_sound_font_the_error_names_the_cure()
    {
        Assert.Contains("fonts-liberation", Assert.Throws<IOException>(() => ReportFonts.Find([Scratch.Path], null)).Message);
        File.WriteAllText(Scratch["broken.ttf"], "not a font");
        var broken = ReportFonts.Find([], Scratch["broken.ttf"]);
        Assert.Contains(
            "cannot be read", Assert.Throws<IOException>(() => ReportPdf.Render(new("Title", "", "", []), broken)).Message);
    }

    [Theory]
    [InlineData(452.3149, 0.2468, "Ω", "452.31 ± 0.25 Ω")]
    [InlineData(41885.9, 123, "Hz", "41.89 ± 0.12 kHz")]
    [InlineData(-3.8e-6, 2e-9, "s", "−3.8000 ± 0.0020 µs")]
    [InlineData(0.72064, double.NaN, "", "0.72064")]
    [InlineData(-1e-9, 0.5, "mV", "0.00 ± 0.50 mV")]
    public void A_value_is_rounded_to_two_digits_of_its_uncertainty(
        double value, double uncertainty, string unit, string expected) =>
        Assert.Equal(expected, Words.Measured(value, uncertainty, unit));
}
