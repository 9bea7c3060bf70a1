using System.Diagnostics;
using System.Text.Json;
using BioZ.Dsp.Wavelets;

namespace BioZ.Dsp.Tests.Wavelets;

public class StationaryWaveletTests
{
    private const string Python = "/usr/bin/python3";

    [Fact]
    public void All_eight_levels_and_the_inverse_of_changed_coefficients_match_PyWavelets()
    {
        const string Script = """
            import json, sys, numpy, pywt
            bands = pywt.swt(json.load(sys.stdin), "coif2", level=8, trim_approx=True)
            changed = pywt.iswt([numpy.maximum(band, 0) for band in bands], "coif2")
            print(json.dumps([row.tolist() for row in [*bands[::-1], changed]]))
            """;
        Needs.That(File.Exists(Python) && RunPython("import pywt", "") is not null, "Debian's python3-pywt");
        var signal = Noise(1024);
        var expected = JsonSerializer.Deserialize<float[][]>(RunPython(Script, JsonSerializer.Serialize(signal))!)!;

        var bands = StationaryWavelet.Forward(signal, levels: 8);
        var changed = StationaryWavelet.Inverse([.. bands.Select(band => Array.ConvertAll(band, value => Math.Max(value, 0)))]);

        Assert.Equal(expected.SelectMany(row => row), bands.Append(changed).SelectMany(row => row), Close);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(37)]
    [InlineData(5001)]
    public void Any_length_comes_back_unchanged(int length) =>
        Assert.Equal(Noise(length), StationaryWavelet.Inverse(StationaryWavelet.Forward(Noise(length), levels: 8)), Close);

    private static bool Close(float expected, float actual) => Math.Abs(expected - actual) < 1e-5;

    private static float[] Noise(int length)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, length).Select(_ => random.NextSingle() - 0.5f)];
    }

    private static string? RunPython(string script, string input)
    {
        using var python = Process.Start(
            new ProcessStartInfo(Python, ["-c", script]) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        python.StandardInput.Write(input);
        python.StandardInput.Close();
        var output = python.StandardOutput.ReadToEnd();
        python.WaitForExit();
        return python.ExitCode == 0 ? output : null;
    }
}
