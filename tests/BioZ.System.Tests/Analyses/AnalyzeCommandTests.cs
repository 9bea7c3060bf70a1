using System.Text.Json;

namespace BioZ.SystemTests.Analyses;

[LowPriority]
public sealed class AnalyzeCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    /// <summary>
    /// Half a minute at 250 Hz of a heart that beats at 0.5, 1.5, 2.5 s, and of breaths that peak at 1, 5, 9 s.
    /// </summary>
    public AnalyzeCommandTests() => File.WriteAllLines(Recording, Enumerable.Range(0, 7500).Select(row => row / 250.0).Select(t =>
        string.Join(',', new[]
        {
            t, Bump(t, 0, 0.01), 25 + Math.Sin(Math.Tau * t / 4), (1.5 * Bump(t, 0.16, 0.03)) - (0.5 * Bump(t, 0.38, 0.03)),
            Pulse(t, 0.1), -Pulse(t, 0.15), Bump(t, 0.1, 0.04), Bump(t, 0.17, 0.04), 0,
        }.Select(value => FormattableString.Invariant($"{value:0.######}"))))
            .Prepend("time_s,ECG,chest,dzdt,near,far,arm,ankle,flat"));

    private string Recording => _folder["subject.csv"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Ecg_lists_the_beats_of_the_first_signal() => Assert.Equal(
        Enumerable.Range(0, 30).Select(beat => beat + 0.5), Numbers((await Analyze("ecg")).GetProperty("beatsS")), Within(0.001));

    [Fact]
    public async Task Variability_gives_the_figures_and_says_why_there_is_no_spectrum()
    {
        var json = await Analyze("variability --signal ecg");

        Assert.Equal(1000, json.GetProperty("meanIntervalMs").GetDouble(), 0.1);
        Assert.Contains("a minute", json.GetProperty("noSpectrumReason").GetString());
    }

    [Fact]
    public async Task Breathing_lists_the_breaths() => Assert.Equal(
        [5, 9, 13, 17, 21, 25], Numbers((await Analyze("breathing --signal CHEST --ecg ecg")).GetProperty("breathsS"))[1..7],
        Within(0.05));

    [Fact]
    public async Task Icg_marks_each_beat_and_estimates_stroke_volume()
    {
        var json = await Analyze("icg --ecg ecg --dzdt dzdt --distance 30cm --z0 25");

        // A Gaussian's slope has fallen to 5 % at 3.04 widths from its peak.
        Assert.Equal(
            [3.5, 3.569, 3.66, 3.88],
            "rS bS cS xS".Split().Select(point => json.GetProperty("beats")[3].GetProperty(point).GetDouble()),
            Within(0.005));
        Assert.Equal(135 * 1.44 * 0.311 * 1.5, json.GetProperty("estimatedStrokeVolumeMl").GetDouble(), 1.5);
    }

    [Fact]
    public async Task Signals_are_picked_by_what_their_names_say_and_the_answer_names_them()
    {
        File.WriteAllLines(Recording, Enumerable.Range(0, 2500).Select(row => row / 250.0)
            .Select(t => FormattableString.Invariant(
                $"{t},{25 - (0.1 * Math.Tanh((((t + 0.5) % 1) - 0.2) / 0.04)) + (0.2 * ((t + 0.5) % 1))},{Bump(t, 0, 0.01)}"))
            .Prepend("time_s,z,II"));

        var json = await Analyze("icg");

        Assert.Equal(("z", "impedance"), (json.GetProperty("signal").GetString(), json.GetProperty("takenAs").GetString()));
        Assert.Equal(0.2, json.GetProperty("ensembleMarks").GetProperty("cS").GetDouble(), 0.004);
    }

    [Fact]
    public async Task Variability_takes_any_annotator_and_needs_no_data_file()
    {
        File.WriteAllText(_folder["r.hea"], "r 1 250\nr.dat 16");

        // Ten normal beats (code 1), 200 samples apart, and the closing word.
        File.WriteAllBytes(_folder["r.mine"], [.. Enumerable.Repeat<byte[]>([200, 1 << 2], 10).SelectMany(word => word), 0, 0]);

        var json = await BiozProcess.JsonAsync("analyze", "variability", _folder["r.hea"], "--annotator", "mine");

        Assert.Equal(800, json.GetProperty("meanIntervalMs").GetDouble(), 1e-6);
    }

    [Fact]
    public async Task Icg_warns_of_a_signal_that_is_not_in_ohms()
    {
        File.WriteAllText(Recording, File.ReadAllText(Recording).Replace("dzdt", "dzdt (mOhm/s)"));

        var outcome = await BiozProcess.RunAsync(["analyze", "icg", Recording, "--ecg", "ecg", "--dzdt", "dzdt"]);

        Assert.Contains("'dzdt' is in mOhm/s", outcome.Error);
    }

    [Theory]
    [InlineData("pwv --from near --to far --distance 0.3 --method phase")]
    [InlineData("pwv --from near --to far --distance 300mm+-5mm --method foot")]
    [InlineData("transit --ecg ecg --pulse near --far-pulse far --distance 0.3")]
    public async Task Every_way_to_velocity_gives_6_metres_a_second(string call) =>
        Assert.Equal(6, (await Analyze(call)).GetProperty("velocityMPerS").GetDouble(), 0.05);

    [Fact]
    public async Task Brachial_ankle_answers_for_the_side_that_works()
    {
        var json = await Analyze(
            "brachial-ankle --arm arm --left ankle --right flat --arm-distance 0.4 --left-distance 1.38 --right-distance 1.38");

        Assert.Equal(14, json.GetProperty("left").GetProperty("velocityMPerS").GetDouble(), 0.05);
        Assert.Contains("flat line", json.GetProperty("right").GetProperty("reason").GetString());
    }

    [Fact]
    public async Task Stiffness_prints_Kanais_tube()
    {
        var outcome = await BiozProcess.RunAsync(
            ("analyze stiffness --velocity 22.4 --radius 7.5mm --thickness 2.5mm --density 1000 "
            + "--volume 1.48e5 --pressure-step 150mmHg --volume-step 6.31e3").Split());

        Assert.Contains("3.011 MPa", outcome.Output);
        Assert.Contains("21.66 m/s", outcome.Output);
    }

    [Theory]
    [InlineData("ecg --signal flat", "flat line")]
    [InlineData("ecg --signal V5", "pick one of ECG, chest")]
    [InlineData("breathing --ecg ecg", "is the ECG")]
    [InlineData("icg --ecg ecg --dzdt dzdt --impedance chest", "--dzdt")]
    [InlineData("sounds --signal ecg", "says that it is an ECG")]
    [InlineData("pwv --from far --to near --distance 0.3", "swap")]
    [InlineData("pwv --from near --to far --distance 300", "with its unit")]
    public async Task No_answer_is_one_sentence_and_status_2(string call, string reason)
    {
        var outcome = await BiozProcess.RunAsync(["analyze", .. call.Split(), Recording, "--json"]);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(reason, outcome.Error);
    }

    private static double Bump(double t, double afterBeatS, double widthS) =>
        Math.Exp(-0.5 * Math.Pow(Math.IEEERemainder(t - 0.5 - afterBeatS, 1) / widthS, 2));

    private static double Pulse(double t, double footS) =>
        (t + 0.5 - footS) % 1 / 0.12 is var x ? x * x * x * Math.Exp(-2 * x) : 0;

    private static double[] Numbers(JsonElement array) => [.. array.EnumerateArray().Select(item => item.GetDouble())];

    private static Func<double, double, bool> Within(double tolerance) => (a, b) => Math.Abs(a - b) <= tolerance;

    private Task<JsonElement> Analyze(string call) => BiozProcess.JsonAsync(["analyze", .. call.Split(), Recording]);
}
