using System.Numerics;
using BioZ.Impedance.Fitting;

namespace BioZ.Impedance.Tests.Fitting;

[Quick]
public class ImpedanceModelTests
{
    private const string EveryElement = "R0-L0-p(C1,R1-W1)-p(CPE2,Wo2,Ws2-p(G3,K3))-Zarc4";

    [Theory]
    [InlineData(1e-4)]
    [InlineData(0.3)]
    [InlineData(50)]
    public void Elements_follow_their_formulas(double omega)
    {
        var jw = new Complex(0, omega);
        var s = Complex.Sqrt(jw * 0.8);
        (string, Complex)[] cases =
        [
            ("R", 3), ("C", 1 / (jw * 3)), ("L", jw * 3), ("CPE", 1 / (3 * Complex.Pow(jw, 0.8))),
            ("W", 3 * new Complex(1, -1) / Math.Sqrt(omega)), ("Wo", 3 / (s * Complex.Tanh(s))), ("Ws", 3 * Complex.Tanh(s) / s),
            ("G", 3 / Complex.Sqrt(1 + (jw * 0.8))), ("K", 3 / (1 + (jw * 0.8))), ("Zarc", 3 / (1 + Complex.Pow(jw * 0.8, 0.6))),
        ];
        foreach (var (symbol, expected) in cases)
        {
            var model = ImpedanceModel.Parse($"{symbol}1");
            var actual = model.ImpedanceAt(omega / Math.Tau, new[] { 3, 0.8, 0.6 }.AsSpan(0, model.Parameters.Count));
            Assert.True(((actual / expected) - 1).Magnitude < 1e-12, $"{symbol}: {actual}, not {expected}");
        }
    }

    [Theory]
    [InlineData("cole")]
    [InlineData("debye")]
    [InlineData("cole-delay")]
    [InlineData("cole-electrode")]
    [InlineData("two-dispersions")]
    [InlineData("Wo1")]
    [InlineData("Ws1")]
    [InlineData(EveryElement)]
    public void Gradients_match_differences_and_all_stays_finite_over_24_decades(string text)
    {
        var model = ImpedanceModel.Parse(text);
        var values = model.Parameters.Select((_, i) => 0.95 - (0.03 * i)).ToArray();
        var gradient = new Complex[values.Length];
        foreach (var omega in Synthetic.Band(1e-13, 1e13, 53))
        {
            var impedance = model.Evaluate(new AngularFrequency(omega), values, gradient);
            Assert.All(gradient.Append(impedance), value => Assert.True(Complex.IsFinite(value)));
            for (var i = 0; i < values.Length && omega is > 1e-5 and < 200; i++)
            {
                Complex At(double step) =>
                    model.ImpedanceAt(omega / Math.Tau, [.. values.Select((value, k) => k == i ? value + step : value)]);
                Assert.InRange((((At(1e-6) - At(-1e-6)) / 2e-6) - gradient[i]).Magnitude / impedance.Magnitude, 0, 1e-5);
            }
        }
    }

    [Fact]
    public void Warburg_elements_keep_their_limits()
    {
        Assert.Equal(1.0 / 3, ImpedanceModel.Parse("Wo1").ImpedanceAt(1e-12 / Math.Tau, [1, 1]).Real, 1e-9);
        Assert.Equal(Math.Sqrt(0.5e-12), ImpedanceModel.Parse("Ws1").ImpedanceAt(1e12 / Math.Tau, [1, 1]).Real, 1e-18);
    }

    [Fact]
    public void Parameters_are_named_as_in_impedance_py() => Assert.Equal(
        ["R_0", "R1", "CPE1_0", "CPE1_1", "Wo1_0", "Wo1_1"],
        ImpedanceModel.Parse(" R_0 - p(R1, CPE1) - Wo1 ").Parameters.Select(parameter => parameter.Name));

    [Theory]
    [InlineData("", "character 1: expected an element")]
    [InlineData("colle", "cole-delay")]
    [InlineData("R0-p(R1,C1", "character 11: expected ')'")]
    [InlineData("R0-p(R1)", "second branch")]
    [InlineData("R0-X1", "character 4")]
    [InlineData("R0+C1", "expected '-'")]
    [InlineData("R1-p(R1,C1)", "R1 is used twice")]
    [InlineData("p(p(p(p(p(p(p(p(p(p(p(R1", "limited to 10 levels")]
    public void A_wrong_circuit_is_explained(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<FormatException>(() => ImpedanceModel.Parse(text)).Message);

    [Theory]
    [InlineData(33, "32 parameters")]
    [InlineData(100_000, "500 characters")]
    public void An_oversized_circuit_is_refused(int resistors, string expected) =>
        Assert.Contains(expected, Assert.Throws<FormatException>(
        () => ImpedanceModel.Parse(string.Join('-', Enumerable.Range(0, resistors).Select(i => $"R{i}")))).Message);

    [Fact]
    public void Mutated_circuits_give_a_model_or_a_clear_error()
    {
        const string Letters = "RCLWosp(),-_019 \0é";
        var random = new Random(7);
        var parsed = 0;
        for (var trial = 0; trial < 5000; trial++)
        {
            var text = EveryElement;
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var at = random.Next(text.Length - 1);
                text = text.Remove(at, random.Next(3)).Insert(at, random.GetString(Letters, random.Next(3)));
            }

            try
            {
                var model = ImpedanceModel.Parse(text);
                Assert.True(Complex.IsFinite(model.ImpedanceAt(1, [.. model.Parameters.Select(_ => 0.5)])), text);
                parsed++;
            }
            catch (FormatException error)
            {
                Assert.StartsWith("The model cannot be read at character", error.Message);
            }
        }

        Assert.InRange(parsed, 100, 4900);
    }
}
