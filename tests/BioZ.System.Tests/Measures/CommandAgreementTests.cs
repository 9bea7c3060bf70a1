using System.Globalization;

namespace BioZ.SystemTests.Measures;

public sealed class CommandAgreementTests
{
    private const double RateHz = 312.5;

    /// <summary>At this rate a second is no whole number of samples, so one that was dropped or doubled would show.</summary>
    [Fact]
    public async Task The_commands_and_the_table_of_measures_give_the_same_numbers_for_one_recording()
    {
        using var scratch = new ScratchFolder();
        var (file, data) = (scratch["rest.csv"], scratch["data"]);
        File.WriteAllLines(file,
            ["time_s,ecg (mV),resp,pulse", .. Enumerable.Range(0, 25_000).Select(row => Line(row / RateHz))]);
        var commands = Task.WhenAll(
            BiozProcess.JsonAsync("analyze", "variability", file),
                BiozProcess.JsonAsync("analyze", "breathing", file, "--ecg", "ecg"),
            BiozProcess.JsonAsync("analyze", "transit", file, "--ecg", "ecg", "--pulse", "pulse"));
        var id = (await BiozProcess.JsonAsync("signals", "import", file, "--data", data)).GetProperty("sessionId").GetString()!;
        await BiozProcess.JsonAsync("sessions", "export", id, "--out", scratch["rest.measures.csv"], "--data", data);

        var (printed, rows) =
            (await commands, File.ReadLines(scratch["rest.measures.csv"]).Select(line => line.Split(',')).ToList());
        double Exported(string name, int column = 5) =>
            double.Parse(rows.Single(row => row[4] == $"\"{name}\"")[column], CultureInfo.InvariantCulture);
        Assert.Equal(printed[0].GetProperty("rmssdMs").GetDouble(), Exported("RMSSD"), 1e-6);
        Assert.Equal(printed[1].GetProperty("ratePerMin").GetDouble(), Exported("Breathing rate"), 1e-6);
        Assert.Equal(1000 * printed[2].GetProperty("near").GetProperty("transitS").GetDouble(), Exported("Transit time"), 1e-6);
        Assert.Equal(15, Exported("Breathing rate"), 0.1);
        Assert.Equal(1, Exported("Heart rate", column: 10));
    }

    /// <summary>75 beats and 15 breaths a minute, with sinus arrhythmia.</summary>
    private static string Line(double timeS)
    {
        var breath = Math.Sin(Math.Tau * timeS / 4);
        double Bump(double atS, double widthS) => Math.Exp(-Math.Pow((((timeS + (0.02 * breath)) % 0.8) - atS) / widthS, 2));
        return FormattableString.Invariant(
            $"{timeS:0.0000},{Bump(0.1, 0.014):0.00000},{breath:0.00000},{Bump(0.4, 0.08):0.00000}");
    }
}
