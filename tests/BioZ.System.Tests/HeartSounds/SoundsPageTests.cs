using System.Globalization;
using System.Net;
using BioZ.Acquisition;
using BioZ.Acquisition.Runs;
using BioZ.Emulator;
using BioZ.Emulator.Subjects;
using BioZ.Formats.Wav;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Browser;
using Microsoft.Playwright;

namespace BioZ.SystemTests.HeartSounds;

public class SoundsPageTests(Chromium chromium)
{
    private const int RateHz = 2000;
    private const double StartS = 1_800_000_000.4;
    private const string Chart = "[aria-label='Waveforms and spectrograms'] .js-plotly-plot";

    private static readonly VirtualSubject Subject = VirtualSubject.Chest();
    private static readonly SubjectSignals Signals = new(Subject, 0);

    [Fact]
    public async Task An_uploaded_file_is_cleaned_scored_played_and_saved()
    {
        using var scratch = new ScratchFolder();
        await using var dashboard = await TestDashboard.StartAsync();
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Reviewer, "/sounds");
        var (main, room) = (Microphone(Sensor.MainMicrophone), Microphone(Sensor.ReferenceMicrophone));
        await tab.SeesAsync("BioZ offers no diagnosis");

        await tab.Field("Clean sound (optional)").SetInputFilesAsync(Write(scratch["heart.wav"], 20, Heart));
        await tab.Button("Remove the clean sound").WaitForAsync();
        await CleanAsync(tab, Write(scratch["noisy.wav"], 20, main, room));
        await Assertions.Expect(tab.Page.GetByRole(AriaRole.Radio)).ToHaveCountAsync(7);
        Assert.InRange(await NumberAsync(tab.Page.Locator("tr:has-text('As recorded') td").Last), -8, 3);
        Assert.InRange(await NumberAsync(tab.Page.Locator("tr:has-text('Separation') td").Last), 15, 60);
        Assert.Equal(72, await HeartRateAsync(tab), 1.0);
        await tab.Page.WaitForFunctionAsync($"() => document.querySelectorAll(`{Chart} image`).length === 2");
        Assert.Equal(
            Subject.RTimesS(StartS + 1, StartS + 9).Select(timeS => timeS - StartS + Subject.RToS1S),
            await tab.Page.Locator(Chart).EvaluateAsync<double[]>(
                "chart => chart.data.find(trace => trace.name === 'S1').x.filter(timeS => timeS > 1 && timeS < 9)"),
            (expected, shown) => Math.Abs(expected - shown) < 0.03);
        await tab.Page.WaitForFunctionAsync(
            "() => [...document.querySelectorAll('audio')].filter(audio => Math.abs(audio.duration - 20) < 0.01).length === 2");
        await tab.AssertAccessibleAsync();
        await tab.ScreenshotAsync("sounds");

        var download = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Link("Download cleaned").ClickAsync());
        using var saved = WavReader.Open(await download.PathAsync());
        var samples = new float[saved.FrameCount];
        saved.Read(samples);
        Assert.Equal(
            ("noisy-separation.wav", RateHz, 20 * RateHz), (download.SuggestedFilename, saved.SampleRateHz, samples.Length));
        var truth = samples.Select((_, index) => Heart(StartS + ((double)index / RateHz))).ToList();
        Assert.InRange(truth.Zip(samples, (x, y) => (x - y) * (x - y)).Sum() / truth.Sum(x => x * x), 0, 0.04);

        // A method that leaves the room in gives other beats, and the page shows those.
        const string MarksS = "chart => chart.data.find(trace => trace.name === 'S1').x.join()";
        var beats = tab.Page.Locator(".sound-result .facts");
        var marksS = await tab.Page.Locator(Chart).EvaluateAsync<string>(MarksS);
        var figures = await beats.Locator("dd:not(:first-of-type)").AllInnerTextsAsync();
        await tab.Page.GetByRole(AriaRole.Radio, new() { Name = "Spectral subtraction" }).CheckAsync();
        await Assertions.Expect(beats).ToContainTextAsync("Spectral subtraction");
        Assert.NotEqual(figures, await beats.Locator("dd:not(:first-of-type)").AllInnerTextsAsync());
        await Eventually.Holds(async () => await tab.Page.Locator(Chart).EvaluateAsync<string>(MarksS) != marksS);

        var address = new Uri((await tab.Field("After").GetAttributeAsync("src"))!, UriKind.Relative);
        using HttpClient stranger = dashboard.Client(), colleague = dashboard.Client(Roles.Reviewer);
        Assert.Equal(HttpStatusCode.Unauthorized, (await stranger.GetAsync(address)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await colleague.GetAsync(address)).StatusCode);

        await CleanAsync(tab, Write(scratch["short.wav"], 5, main));
        await tab.SeesAsync("The clean sound differs from short.wav in rate or length");
        await tab.Button("Remove the clean sound").ClickAsync();
        await CleanAsync(tab, Write(scratch["mono.wav"], 12, timeS =>
            (timeS - StartS is > 5 and < 9 ? 0 : Heart(timeS)) + (0.004 * Disturbances.Uniform(1, (long)(timeS * 1e4)))));
        await tab.SeesAsync("The sound has one channel, so wavelet thresholding is used");
        await Assertions.Expect(tab.Page.GetByRole(AriaRole.Radio)).ToHaveCountAsync(2);
        await Assertions.Expect(tab.Page.Locator(Chart).GetByText("Unusable")).ToBeVisibleAsync();
        Assert.Equal(72, await HeartRateAsync(tab), 2.5);
        await tab.Page.GetByText("Quality").ScrollIntoViewIfNeededAsync();
        await tab.ScreenshotAsync("sounds-mono");

        await File.WriteAllTextAsync(scratch["notes.wav"], "These are only notes.");
        await CleanAsync(tab, scratch["notes.wav"]);
        await Assertions.Expect(tab.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("notes.wav");
        await CleanAsync(tab, Write(scratch["long.wav"], 601, _ => 0));
        await tab.SeesAsync("long.wav has over 10 minutes");
        await CleanAsync(
            tab, Write(scratch["slow.wav"], 600, timeS => Math.Sin(300 * timeS) / 2, timeS => Math.Sin(700 * timeS) / 2));
        await tab.SeesAsync("Cleaning:");
        await tab.Button("Cancel").ClickAsync();
        await tab.SeesAsync("No sound is open");
    }

    [Fact]
    public async Task The_microphones_of_a_stored_session_give_the_heart_rate()
    {
        await using var rack = await VirtualRack.StartAsync(new() { Subject = Subject, FreeRunningClocks = true });
        await using var dashboard = await TestDashboard.StartAsync();
        var (lab, actor) = (dashboard.Get<Laboratory>(), new Actor("operator-1", Roles.Operator));
        lab.Modules.Watch([rack.Modules[0].Address]);
        await Eventually.Holds(() => lab.Modules.List(actor).Any(module => module.IsReachable));
        await lab.Experiment.StartAsync(actor, new RunRequest([new("V0001")], [Tone.Parse("50k:100u")]) { Uncalibrated = true });
        var recording = await lab.Experiment.StartRecordingAsync(actor, new SessionNotes(), TimeSpan.FromSeconds(6));
        var recorded = await recording.Completion;

        await using var tab = await dashboard.OpenAsync(chromium, Roles.Reviewer, $"/sounds?session={recorded.SessionId}");
        await tab.Button("Clean session").ClickAsync();

        Assert.Equal(72, await HeartRateAsync(tab), 2.5);
        await Assertions.Expect(tab.Page.GetByRole(AriaRole.Radio, new() { Name = "Separation" })).ToBeCheckedAsync();
        await Assertions.Expect(tab.Page.Locator(".sound-result .badge").First).ToHaveTextAsync("virtual");
        await tab.Page.RunAndWaitForDownloadAsync(() => tab.Link("Download cleaned").ClickAsync());
        await tab.Link("Audit").ClickAsync();
        await tab.SeesAsync($"Exported sound of session {recorded.SessionId}");
    }

    private static double Heart(double trueS) => 0.3 * Signals.HeartSounds(trueS);

    private static Func<double, double> Microphone(Sensor sensor) => trueS => 3 * Signals.Volts(sensor, trueS, 1.0 / RateHz);

    private static Task<double> HeartRateAsync(Tab tab) => NumberAsync(tab.Page.Locator("dt:text-is('Heart rate') + dd"));

    private static async Task<double> NumberAsync(ILocator cell) =>
        double.Parse((await cell.InnerTextAsync()).Split(' ')[0], CultureInfo.InvariantCulture);

    private static async Task CleanAsync(Tab tab, string path)
    {
        await tab.Field("Recording").SetInputFilesAsync(path);
        await tab.Button("Clean file").ClickAsync();
    }

    private static string Write(string path, int seconds, params Func<double, double>[] channels)
    {
        using var file = File.Create(path);
        new WavWriter(file, RateHz, channels.Length, seconds * RateHz).Write([.. Enumerable.Range(0, seconds * RateHz)
            .SelectMany(index => channels.Select(channel => (float)channel(StartS + ((double)index / RateHz))))]);
        return path;
    }
}
