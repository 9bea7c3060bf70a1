using BioZ.Formats.Wav;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Browser;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Vitals;

[LowPriority]
public class SignalImportTests(Chromium chromium)
{
    [Fact]
    public async Task A_table_is_stored_value_for_value_with_its_gaps_and_marks()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var scratch = new ScratchFolder();
        var rows = Enumerable.Range(0, 5000).Where(row => row is < 100 or >= 150)
            .Select(row =>
                FormattableString.Invariant($"{row / 250.0},{row},{(row == 7 ? "" : -row)},{(row == 500 ? "cough" : "")}"));
        File.WriteAllLines(scratch["rest.csv"], ["time_s,ecg (mV),resp,event", .. rows]);
        File.WriteAllText(scratch["empty.csv"], "time_s,ecg\n");

        var imported = await BiozProcess.JsonAsync(
            "signals", "import", scratch["rest.csv"], "--subject", "S-7", "--data", dashboard.DataRoot);
        var refused = await BiozProcess.RunAsync("signals", "import", scratch["empty.csv"], "--data", dashboard.DataRoot);

        var store = dashboard.Get<SessionStore>();
        var record = Assert.Single(store.List(Actor.CommandLine));
        Assert.Equal(
            (2, imported.GetProperty("sessionId").GetString(), "rest.csv", "S-7", SessionState.Complete),
            (refused.ExitCode, record.Id, record.ImportedFrom, record.SubjectCode, record.State));
        using var session = store.Open(Actor.CommandLine, record.Id);
        Assert.Equal([("ecg", "mV", 250.0), ("resp", "", 250.0)],
            session.Tracks.Select(track => (track.Signal, track.Unit, track.RateHz)));
        Assert.Equal(
            Enumerable.Range(0, 5000).Where(row => row is not 7 and (< 100 or >= 150)).Select(row => ((long)row, (float)-row)),
            session.Blocks(session.Tracks[1])
                .SelectMany(block => block.Values.ToArray().Select((value, index) => (block.FirstRow + index, value))));
        var events = session.Events().ToLookup(each => each.Kind);
        Assert.Equal([(28, 4), (400, 200), (400, 200)],
            events[SessionEventKind.Gap].Select(gap => (Math.Round(gap.TimeMs), Math.Round(gap.DurationMs))));
        Assert.Equal([(2000, "cough")], events[SessionEventKind.Mark].Select(mark => (mark.TimeMs, mark.Text)));

        // EDF+ has the recording's identification at byte 88, where X stands for an unknown date.
        await BiozProcess.JsonAsync("sessions", "export", record.Id, "--out", scratch["rest.edf"], "--data", dashboard.DataRoot);
        Assert.Equal("Startdate X "u8, File.ReadAllBytes(scratch["rest.edf"]).AsSpan(88, 12));
    }

    [Fact]
    public async Task A_record_of_several_files_is_uploaded_and_its_heart_rate_is_reviewed()
    {
        // A minute at 250 Hz of format 16, with a beat every 200 samples. The header promises a second more.
        var data = Enumerable.Range(0, 15_000)
            .SelectMany(row => BitConverter.GetBytes((short)(1000 * Math.Exp(-Math.Pow(((row % 200) - 50) / 3.5, 2))))).ToArray();

        // The second signal lies in a file that could also be a recording of its own. It is a chest's impedance, named z.
        var header = "r1 2 250 15250\nr1.dat 16 1000 16 0 0 0 0 MLII\nr1.wav 16+44 1000(-25000)/ 16 0 0 0 0 z\n"u8.ToArray();
        using var wav = new MemoryStream();
        new WavWriter(wav, 250, 1, 15_000).Write([.. Enumerable.Range(150, 15_000).Select(row => row % 200 / 250.0)
            .Select(sinceS => (float)((sinceS / 0.8) - (0.5 * Math.Tanh((sinceS - 0.2) / 0.04))) / 300)]);
        FilePayload[] record =
        [
            Payload("r1.dat", data), Payload("r1.hea", header), Payload("r1.wav", wav.ToArray()),
            Payload("r1.mine", [50, 1 << 2, 0, 0]), Payload("r1.xws", "notes"u8.ToArray()),
        ];
        await using var dashboard = await TestDashboard.StartAsync();
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Operator, "/analysis");

        await UploadAsync(record[1]);
        await tab.SeesAsync("r1.hea needs the file 'r1.dat'");
        await UploadAsync(record);
        await tab.SeesAsync("2 signals, 60 s, 1 mark.");
        await tab.SeesAsync("r1.xws was left out");
        await Assertions.Expect(tab.Page.GetByRole(AriaRole.Alert).Filter(new() { HasText = "r1.dat" }).First).ToBeVisibleAsync();
        await tab.AssertAccessibleAsync();
        await tab.ScreenshotAsync("signal-upload");
        await tab.Link("Review r1.hea").ClickAsync();

        await Assertions.Expect(tab.Page.Locator("dt").First).ToHaveTextAsync("Imported");
        await VitalsPageTests.SeesAsync(tab, "Heart rate", 75, 0.002);
        await VitalsPageTests.ShotAsync(tab, "vitals-review");
        await VitalsPageTests.Tile(tab, "ICG").ClickAsync();
        await tab.SeesAsync("The chest signal was taken as impedance in ohms and differentiated");
        await tab.Button("Signals and distances").ClickAsync();
        await tab.Field("The chest signal holds").SelectOptionAsync("Dzdt");
        await VitalsPageTests.ShotAsync(tab, "vitals-taken-as");
        await tab.Button("Apply").ClickAsync();
        await tab.SeesAsync("it stays far from zero, as an impedance does");
        await VitalsPageTests.ShotAsync(tab, "vitals-doubtful");

        // The report takes the signal as it was just set on the page.
        var id = Assert.Single(dashboard.Get<SessionStore>().List(Actor.CommandLine)).Id;
        using var scratch = new ScratchFolder();
        await BiozProcess.JsonAsync("sessions", "export", id, "--out", scratch["r1.html"], "--data", dashboard.DataRoot);
        Assert.Matches(
            @"(?s)<dt>Imported</dt>.*Heart, breath and pulse.*Heart rate.*75\.0 /min.*Tachogram.*upward, as set",
            File.ReadAllText(scratch["r1.html"]));

        async Task UploadAsync(params FilePayload[] files)
        {
            // Blazor listens to a new input only a moment after drawing it.
            var input = tab.Field("Recording files");
            await Eventually.Holds(() => input.EvaluateAsync<bool>("input => '_blazorInputFileNextFileId' in input"));
            await input.SetInputFilesAsync(files);
        }

        static FilePayload Payload(string name, byte[] bytes) =>
            new() { Name = name, MimeType = "application/octet-stream", Buffer = bytes };
    }
}
