using System.Numerics;
using BioZ.Impedance.Spectra;

namespace BioZ.Impedance.Tests.Spectra;

[Quick]
public class SpectrumTests
{
    private static readonly Spectrum Unsorted = new(
        [1e4, 100, 1e6, 1e4], [new(190, -50), new(300, -10), new(100, -20), new(210, -50)]);

    [Theory]
    [InlineData(1e3, 250, -30)]
    [InlineData(1e4, 200, -50)]
    [InlineData(1e5, 150, -35)]
    [InlineData(1, 300, -10)]
    [InlineData(1e9, 100, -20)]
    public void Interpolation_is_linear_in_log_frequency_averages_repeats_and_holds_the_ends(
        double hertz, double real, double imaginary) =>
        Assert.InRange((Unsorted.ImpedanceAt(hertz) - new Complex(real, imaginary)).Magnitude, 0, 1e-9);

    [Fact]
    public void An_empty_selection_names_the_band() =>
        Assert.Contains(
            "100 Hz to 1 MHz", Assert.Throws<InvalidRequestException>(() => Unsorted.Where((hertz, _) => hertz < 1)).Message);

    [Theory]
    [InlineData(0, 1)]
    [InlineData(double.PositiveInfinity, 1)]
    [InlineData(1, double.NaN)]
    public void Impossible_points_are_refused(double hertz, double ohms) =>
        Assert.Throws<ArgumentException>(() => new Spectrum([hertz], [ohms]));
}
