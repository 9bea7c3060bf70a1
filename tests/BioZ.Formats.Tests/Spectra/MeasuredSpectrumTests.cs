using System.Numerics;
using System.Text.Json;
using BioZ.Formats.Spectra;
using BioZ.Impedance.Fitting;
using BioZ.Impedance.Spectra;

namespace BioZ.Formats.Tests.Spectra;

/// <summary>Real instruments' files, against the values that come with the public data.</summary>
public class MeasuredSpectrumTests
{
    private static JsonElement.ObjectEnumerator Expected =>
        JsonElement.Parse(File.ReadAllText(Needs.Data("spectra/expected.json"))).EnumerateObject();

    private static IReadOnlyList<Spectrum> Read(string name) => SpectrumFile.Read(Needs.Data($"spectra/{name}")).Spectra;

    [Fact]
    public void Every_file_has_its_known_size_and_end_points() => Assert.All(Expected.ToList(), file =>
    {
        var spectra = Read(file.Name);
        Assert.Equal((file.Value.GetProperty("spectra").GetInt32(), file.Value.GetProperty("points").GetInt32()),
            (spectra.Count, spectra[0].Count));
        foreach (var (name, end) in new[] { ("first", Index.Start), ("last", ^1) })
        {
            var point = file.Value.GetProperty(name).Deserialize<double[]>()!;
            Assert.Equal(1, spectra[end].FrequenciesHz[end] / point[0], 1e-6);
            Assert.InRange(((spectra[end].ImpedancesOhms[end] / new Complex(point[1], point[2])) - 1).Magnitude, 0, 1e-6);
        }
    });

    [Fact]
    public void Fits_reach_the_best_known_residuals()
    {
        var known = (
            from file in Expected
            where file.Value.TryGetProperty("fits", out _)
            from fit in file.Value.GetProperty("fits").EnumerateObject()
            select (file.Name, Model: ImpedanceModel.Parse(fit.Name), Rms: fit.Value.GetProperty("relativeRms").GetDouble()))
            .ToList();
        Assert.NotEmpty(known);
        Assert.All(known, best =>
            Assert.Equal(1, SpectrumFitter.Fit(Read(best.Name)[0], best.Model).RelativeRms / best.Rms, 1e-4));
    }

    [Fact]
    public void The_battery_circuit_passes_the_local_minimum_at_1_87_percent() => Assert.InRange(
        SpectrumFitter.Fit(Read("csv_battery.csv")[0].Where((_, ohms) => ohms.Imaginary < 0),
            ImpedanceModel.Parse("R0-p(R1,C1)-p(R2-Wo1,C2)")).RelativeRms,
        0.017,
        0.018);

    [Fact]
    public void The_Kramers_Kronig_test_gives_the_published_figures_for_the_battery()
    {
        var result = KramersKronig.Test(Read("csv_battery.csv")[0].Where((hertz, _) => hertz < 1000), new() { Cutoff = 0.5 });
        Assert.Equal((26, 0.306, true), (result.Elements, Math.Round(result.Mu, 3), result.IsConsistent));
    }

    [Fact]
    public void A_disconnected_cell_is_not_trusted() =>
        Assert.False(KramersKronig.Test(Read("nova_disconnected.txt")[0]).IsConsistent);
}
