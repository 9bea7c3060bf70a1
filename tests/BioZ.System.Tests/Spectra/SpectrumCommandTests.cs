using System.Numerics;

namespace BioZ.SystemTests.Spectra;

[LowPriority]
public sealed class SpectrumCommandTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    /// <summary>
    /// Two sweeps of 100 Ω in series with 400 Ω parallel to 10 nF, under unknown headings, and a third cut short.
    /// </summary>
    public SpectrumCommandTests() => File.WriteAllLines(_scratch["arm.csv"], Enumerable.Range(0, 21).Select(row =>
    {
        var kilohertz = Math.Pow(2, row % 10);
        var ohms = 100 + (400 / new Complex(1, Math.Tau * kilohertz * 1e3 * 400 * 10e-9));
        return FormattableString.Invariant($"{kilohertz};{ohms.Real};{-ohms.Imaginary}");
    }).Prepend("a;b;c"));

    private string[] Corrected =>
    [
        _scratch["arm.csv"], "--frequency-column", "a", "--real-column", "b", "--imaginary-column", "3", "--frequency-unit",
        "kHz", "--sign", "negated",
    ];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_corrected_file_is_fitted_and_a_short_sweep_does_not_stop_the_rest()
    {
        var fits = (await BiozProcess.JsonAsync(["spectrum", "fit", .. Corrected, "--model", "R0-p(R1,C1)"])).GetProperty("fits");
        Assert.Equal(10e-9, fits[1].GetProperty("parameters").GetProperty("C1").GetDouble(), 1e-14);
        Assert.Contains("at least 2 frequencies", fits[2].GetProperty("error").GetString());
    }

    [Fact]
    public async Task Control_characters_in_a_name_do_not_reach_the_terminal()
    {
        var outcome = await BiozProcess.RunAsync("spectrum", "read", "a\e[2J.csv");
        Assert.Contains("a\uFFFD[2J.csv", outcome.Error);
    }

    [Fact]
    public async Task An_empty_name_for_the_data_folder_is_a_wrong_call() =>
        Assert.Equal(2, (await BiozProcess.RunAsync(["spectrum", "import", .. Corrected, "--data", ""])).ExitCode);

    [Fact]
    public async Task Check_gives_a_verdict_and_a_residual_plot()
    {
        var outcome = await BiozProcess.RunAsync(["spectrum", "check", .. Corrected, "--spectrum", "1", "--residuals"]);
        Assert.Contains("Consistent with a linear", outcome.Output);
        Assert.Contains("512 kHz ", outcome.Output);
    }

    [Fact]
    public async Task Export_numbers_its_files_and_replaces_none_unasked()
    {
        string[] export = ["spectrum", "export", .. Corrected, "--to", "4k", "--out", _scratch["arm.z"]];
        Assert.Equal(3, (await BiozProcess.JsonAsync(export)).GetProperty("files").GetArrayLength());
        var read = await BiozProcess.JsonAsync("spectrum", "read", _scratch["arm-2.z"]);
        Assert.Equal("[1000,2000,4000]", read.GetProperty("spectra")[0].GetProperty("frequencyHz").GetRawText());

        var again = await BiozProcess.RunAsync(export);
        Assert.Equal(2, again.ExitCode);
        Assert.Contains("--overwrite", again.Error);
    }

    [Fact]
    public async Task Import_stores_a_session_that_is_listed_like_any_other()
    {
        var imported = await BiozProcess.JsonAsync(["spectrum", "import", .. Corrected, "--data", _scratch["data"]]);
        Assert.Equal((3, 21), (imported.GetProperty("spectra").GetInt32(), imported.GetProperty("points").GetInt32()));
        var listed = (await BiozProcess.JsonAsync("sessions", "list", "--data", _scratch["data"])).GetProperty("sessions")[0];
        Assert.Equal(imported.GetProperty("sessionId").GetString(), listed.GetProperty("id").GetString());
        Assert.Equal("complete", listed.GetProperty("state").GetString());
    }

    [Theory]
    [InlineData("arm.csv", "cole", "the headings above (a, b, c)")]
    [InlineData("arm.csv", "R0-p(R1", "character 8")]
    [InlineData("absent.csv", "cole", "There is no file")]
    public async Task A_wrong_call_exits_2_with_one_sentence(string file, string model, string expected)
    {
        var outcome = await BiozProcess.RunAsync("spectrum", "fit", _scratch[file], "--model", model);
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(expected, Assert.Single(outcome.Error.Trim().Split('\n')));
    }
}
