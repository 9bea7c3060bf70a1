using System.Globalization;
using System.Text.RegularExpressions;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Vitals;
using BioZ.Emulator;
using BioZ.Emulator.Subjects;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Browser;
using BioZ.SystemTests.Live;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Vitals;

public partial class VitalsPageTests(Chromium chromium)
{
    private static readonly string[] Velocities = ["Velocity by phase", "Velocity by correlation", "Velocity foot to foot"];

    [Fact]
    public async Task Two_locked_modules_9_1_mm_apart_show_3_42_m_per_s_live_and_in_review()
    {
        await using var running = await StartAsync(VirtualSubject.TwoSites(apartM: 9.1e-3, velocityMPerS: 3.42));
        var recording = await running.Lab.Experiment.StartRecordingAsync(RunningLab.Operator, new SessionNotes("S-1"));
        await using var tab = await running.Dashboard.OpenAsync(chromium, Roles.Operator);
        await Tile(tab, "Pulse wave").ClickAsync();
        await tab.Button("Signals and distances").ClickAsync();
        await tab.Field("Near to far site (mm)").FillAsync("9,1 mm");
        await tab.Field("Near to far site, uncertainty (mm)").FillAsync("0.1");
        await ShotAsync(tab, "vitals-setup");
        await tab.Button("Apply").ClickAsync();

        await SeesVelocitiesAsync(tab);
        await tab.SeesAsync("Near to far site: 9.1 ± 0.1 mm.");
        await tab.AssertAccessibleAsync();
        await ShotAsync(tab, "vitals-velocity");
        var reviewer = new Actor("reviewer", Roles.Reviewer);
        var setup = running.Lab.Vitals.Of(reviewer, running.Lab.Experiment.Run!).Setup;
        Assert.Throws<ForbiddenException>(() => running.Lab.Vitals.Configure(reviewer, setup));
        await Eventually.Holds(() => running.Lab.Vitals.Of(reviewer, running.Lab.Experiment.Run!).Latest?.DurationS > 12);
        await running.Lab.Experiment.FinishAsync(RunningLab.Operator);

        // The session has kept the operator's distance, and a reviewer may try another.
        await using var review = await running.Dashboard.OpenAsync(chromium, Roles.Reviewer, $"/sessions/{recording.Header.Id}");
        await Tile(review, "Pulse wave").ClickAsync();
        await SeesVelocitiesAsync(review);
        await review.Button("Signals and distances").ClickAsync();
        await review.Field("Near to far site (mm)").FillAsync("18.2");
        await review.Button("Apply").ClickAsync();
        await SeesAsync(review, Velocities[0], 6.84, 0.02);
        await review.SeesAsync("You are trying settings that are not stored.");

        // What an operator sets in review is stored, so the reviewer's reload shows it.
        await tab.Page.GotoAsync(review.Page.Url);
        await tab.Button("Signals and distances").ClickAsync();
        await tab.Field("Near to far site (mm)").FillAsync("27.3");
        await tab.Button("Apply").ClickAsync();
        await Assertions.Expect(tab.Button("Apply")).ToHaveCountAsync(0);
        await review.Page.ReloadAsync();
        await Tile(review, "Pulse wave").ClickAsync();
        await SeesAsync(review, Velocities[0], 10.26, 0.02);
    }

    [Fact]
    public async Task Every_panel_shows_the_virtual_subjects_truth()
    {
        var subject = new VirtualSubject { BreathsPerMin = 24 };
        await using var running = await StartAsync(subject);
        var vitals = running.Lab.Vitals.Of(RunningLab.Operator, running.Lab.Experiment.Run!);
        var older = vitals.Setup;
        void Configure(VitalsSetup setup) =>
            running.Lab.Measures.Configure(RunningLab.Operator, VitalsMeasure.Instance, setup, Storage.Revisions.Of(older));
        Configure(older.With(VitalDistance.NearToFar, new(0.45, 0.01)));
        Assert.Throws<Storage.StaleEditException>(() => Configure(older));
        var recording = await running.Lab.Experiment.StartRecordingAsync(RunningLab.Operator, new SessionNotes("S-2"));
        await using var tab = await running.Dashboard.OpenAsync(chromium, Roles.Reviewer);

        // Kubicek, for 135 Ω cm, 30 cm and a chest of 26 Ω whose wave of 0.4 % has a peak slope of once in 95 ms.
        var strokeMl = 135 * Math.Pow(30.0 / 26, 2) * (0.004 * 26 / 0.095) * subject.EjectionS;
        (string Panel, string Reading, double Truth, double Share)[] expected =
        [
            ("Heart", "Heart rate", subject.HeartRatePerMin, 0.04),
            ("ICG", "Ejection time", 1000 * subject.EjectionS, 0.06),
            ("ICG", "Stroke volume", strokeMl, 0.15),
            ("Sounds", "Heart rate from sound", subject.HeartRatePerMin, 0.04),
            ("Sounds", "R to S2", 1000 * subject.RToS2S, 0.06),
            ("Pulse wave", "Velocity by phase", subject.VelocityMPerS, 0.05),
            ("Breath", "Breathing rate", subject.BreathsPerMin, 0.12),
        ];
        foreach (var (panel, reading, truth, share) in expected)
        {
            await Tile(tab, panel).ClickAsync();
            await SeesAsync(tab, reading, truth, share);
            await ShotAsync(tab, $"vitals-{panel.ToLowerInvariant()}");
        }

        await Tile(tab, "ICG").ClickAsync();
        await Assertions.Expect(tab.Page.Locator("[data-reading='Stroke volume']")).ToContainTextAsync("estimate");
        await tab.SeesAsync("300 ± 50 mm, assumed");
        await Assertions.Expect(tab.Button("Signals and distances")).ToHaveCountAsync(0);

        // The analyses wait seconds for lost frames. The tiles must not: they are stale while their figures are still there.
        var chest = running.Rack.Modules.Single(module =>
            vitals.Latest!.Signals[VitalRole.Ecg].Module.Contains(module.Identity.SerialNumber, StringComparison.Ordinal));
        await chest.PowerOffAsync();
        await Assertions.Expect(Tile(tab, "Heart")).ToContainTextAsync(StaleRate());
        await Assertions.Expect(Tile(tab, "Breath")).ToContainTextAsync("stale");
        await Assertions.Expect(Tile(tab, "Pulse wave")).Not.ToContainTextAsync("stale");
        await ShotAsync(tab, "vitals-stale");
        await Assertions.Expect(Tile(tab, "Heart")).ToContainTextAsync("No answer");
        await Assertions.Expect(Tile(tab, "Heart")).ToContainTextAsync("Heart rate");
        await Assertions.Expect(Tile(tab, "ICG")).ToContainTextAsync("Ejection time");
        await running.Lab.Experiment.FinishAsync(RunningLab.Operator);

        using var session = running.Lab.Sessions.Open(RunningLab.Operator, recording.Header.Id);
        Assert.Equal(new(0.45, 0.01), SessionVitals.SetupOf(session).DistancesM[VitalDistance.NearToFar]);
    }

    internal static ILocator Tile(Tab tab, string title) =>
        tab.Page.Locator(".measure-tile", new() { Has = tab.Page.GetByText(title, new() { Exact = true }) }).First;

    internal static async Task SeesAsync(Tab tab, string reading, double truth, double share)
    {
        var (row, shown) = (tab.Page.Locator($"[data-reading='{reading}'] dd"), "nothing");
        try
        {
            await Eventually.Holds(async () =>
            {
                shown = string.Join(' ', await row.AllInnerTextsAsync());
                return double.TryParse(shown.Split(' ')[0], CultureInfo.InvariantCulture, out var value)
                    && Math.Abs((value / truth) - 1) <= share;
            });
        }
        finally
        {
            TestContext.Current.TestOutputHelper!.WriteLine($"{reading}: {shown} The truth is {truth}.");
        }
    }

    internal static async Task ShotAsync(Tab tab, string name)
    {
        Task ShowAsync() => tab.Page.Locator(".measure").EvaluateAsync("panel => panel.scrollIntoView({ block: 'center' })");
        await ShowAsync();
        await tab.ScreenshotAsync(name);

        // A screenshot resizes the window, and a panel that is off the screen gets no updates.
        await ShowAsync();
    }

    [GeneratedRegex(@"stale\s*[\d.]+ /min\s*Heart rate")]
    private static partial Regex StaleRate();

    private static async Task SeesVelocitiesAsync(Tab tab)
    {
        foreach (var reading in Velocities)
        {
            await SeesAsync(tab, reading, 3.42, 0.02);
        }
    }

    private static async Task<RunningLab> StartAsync(VirtualSubject subject)
    {
        var running = await RunningLab.StartAsync(new VirtualRackOptions { Subject = subject });
        await running.Rack.WaitForClocksAsync();
        await running.Lab.Experiment.StartAsync(
            RunningLab.Operator,
            new RunRequest([.. running.Rack.Modules.Select(module => new SiteRequest(module.Identity.SerialNumber))],
                [new Tone(50e3, 150e-6)])
            {
                Uncalibrated = true,
            });
        return running;
    }
}
